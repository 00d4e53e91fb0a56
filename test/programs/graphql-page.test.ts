import ts from 'typescript';
import { expect, test } from 'vitest';
import { examplesIn, save } from '../harness/manual.js';
import { run } from '../harness/run.js';

const [plain, , nest] = examplesIn('docs/graphql.md');

// Nest needs the types of a resolver's parameters, which only TypeScript's own compiler emits.
const asNestCompiles = {
  target: 'es2022',
  module: 'esnext',
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

test.for(Object.entries({ plain, nest }))(
  'the %s program of graphql.md prints what its comments say',
  async ([name, code]) => {
    const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
    const output = await run(save(`graphql-${name}-run`, ts.transpile(code, asNestCompiles)));
    expect(output.trimEnd().split('\n')).toEqual(promised);
  },
);
