import ts from 'typescript';
import { expect, test } from 'vitest';
import { examplesIn, save } from '../harness/manual.js';
import { run } from '../harness/run.js';

test('the program of nest.md prints what its comments say', async () => {
  const [code] = examplesIn('docs/reference/nest.md');
  const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  const compiled = ts.transpile(code, { target: 'es2022', module: 'esnext', experimentalDecorators: true });
  expect((await run(save('nest-run', compiled))).trimEnd().split('\n')).toEqual(promised);
});
