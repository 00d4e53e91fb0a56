import ts from 'typescript';

export const MODES = ['standard', 'experimental'];
export const admin = { name: 'root', authorities: ['ROLE_ADMIN', 'ROLE_USER'] };
export const user = { name: 'bo', authorities: ['ROLE_USER'] };

/** Compiles the body of a function that uses decorators. The result takes the values of `names`. */
export function compiled(mode, names, body) {
  const compilerOptions = { target: 'es2022', experimentalDecorators: mode === 'experimental' };
  const { outputText } = ts.transpileModule(`function define(${names}) { ${body} }`, { compilerOptions });
  return new Function(`'use strict'; ${outputText}; return define;`)();
}
