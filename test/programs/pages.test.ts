import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrors } from '../harness/compile.js';
import { save } from '../harness/manual.js';
import { root } from '../harness/root.js';
import { run } from '../harness/run.js';

// A block that is fenced as "ts continued" uses the roles of the page's first one, so it cannot be compiled alone.
const programIn = (page) =>
  [...readFileSync(`${root}docs/reference/${page}.md`, 'utf8').matchAll(/^```ts(?: continued)?\n(.*?)^```/gms)]
    .map(([, code]) => code)
    .join('\n');

test.for(['sharing', 'sharing-by-users', 'tracked-tables', 'row-security'])(
  'the examples of %s.md make one program, which compiles and prints what its comments say',
  async (page) => {
    const program = programIn(page);
    const file = save(`${page}-run`, program);
    const promised = [...program.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
    expect(promised).not.toEqual([]);
    expect(typeErrors([file])).toEqual([]);
    expect((await run(file)).trimEnd().split('\n')).toEqual(promised);
  },
);
