import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrors } from '../harness/compile.js';
import { examplesIn, save } from '../harness/manual.js';
import { root } from '../harness/root.js';

// Both tests are in one file, and so in one process, which reads the dependencies' types once.

/** .ci/check-stacks compiles and runs these, each in a project of its own. */
const COMPILED_WHERE_INSTALLED = /^(pg|drizzle|knex|prisma)\.md$/;
const isNest = (file) => readFileSync(file, 'utf8').includes('@nestjs');
const readme = examplesIn('README.md').join('\n');

test("the README's examples, and every example in docs/, compile", { timeout: 400_000 }, () => {
  const files = readdirSync(`${root}docs/reference`)
    .filter((name) => name.endsWith('.md') && !COMPILED_WHERE_INSTALLED.test(name))
    .flatMap((name) =>
      examplesIn(`docs/reference/${name}`).map((code, index) => {
        const given = ['db', 'acl', 'caller', 'folder', 'report', 'rows', 'type Report', 'security', 'tokens'].filter(
          (each) => !new RegExp(`^(const|interface) ${each.replace('type ', '')}\\b`, 'm').test(code),
        );
        return save(`${name}-${index + 1}`, `import { ${given} } from '../test/harness/manual-context.js';\n${code}`);
      }),
    );
  expect(files).not.toEqual([]);
  expect(typeErrors([save('readme', readme), ...files.filter((file) => !isNest(file))])).toEqual([]);
  expect(typeErrors(files.filter(isNest), { experimentalDecorators: true })).toEqual([]);
});

test('what test/types expects of the compiler holds', () => {
  const files = readdirSync(`${root}test/types`)
    .filter((name) => !name.endsWith('.test.ts'))
    .map((name) => `${root}test/types/${name}`);
  expect(files).not.toEqual([]);
  expect(typeErrors(files)).toEqual([]);
  expect(
    typeErrors(
      files.filter((file) => file.includes('method')),
      { experimentalDecorators: true },
    ),
  ).toEqual([]);
});
