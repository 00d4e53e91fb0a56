import ts from 'typescript';
import { expect, test } from 'vitest';
import { examplesIn, save } from '../harness/manual.js';
import { run } from '../harness/run.js';

// Nest needs the types of a method's parameters, which only TypeScript's own compiler emits.
const AS_NEST = { target: 'es2022', module: 'esnext', experimentalDecorators: true, emitDecoratorMetadata: true };

const programsOf = (page) => {
  const examples = examplesIn(`docs/reference/${page}.md`);
  return Object.entries({ first: examples[0], Nest: examples.find((code) => code.includes('@nestjs')) });
};
const outputOf = (name, code) => run(save(`${name}-run`, ts.transpile(code, AS_NEST)));

test.for(programsOf('graphql'))('the %s program of graphql.md prints what its comments say', async ([name, code]) => {
  const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect((await outputOf(`graphql-${name}`, code)).trimEnd().split('\n')).toEqual(promised);
});

test.for(programsOf('testing'))('the tests in the %s program of testing.md pass', async ([name, code]) => {
  expect(await outputOf(`testing-${name}`, code)).toMatch(/ pass [1-9]\n. fail 0\n/);
});
