export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'matches' | 'between';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';
export type Operator = Comparison | Arithmetic | '&&' | '||';

/** One link of `a.b?.c(d)[e]`. */
export type Access = { readonly at: number; readonly safe: boolean } & (
  | { readonly kind: 'member'; readonly name: string; readonly args: readonly Node[] | undefined }
  | { readonly kind: 'index'; readonly index: Node }
);

export interface Operation {
  readonly at: number;
  readonly operator: Operator;
  readonly operand: Node;
}

/** Runs of operators and of accesses are flat lists, so that only nesting makes a tree deep. */
export type Node = { readonly at: number } & (
  | { readonly kind: 'literal'; readonly value: unknown; readonly real?: boolean }
  | { readonly kind: 'list'; readonly items: readonly Node[] }
  | { readonly kind: 'map'; readonly keys: readonly unknown[]; readonly items: readonly Node[] }
  | { readonly kind: 'name'; readonly name: string; readonly args: readonly Node[] | undefined }
  | { readonly kind: 'variable' | 'bean'; readonly name: string }
  | { readonly kind: 'path'; readonly start: Node; readonly accesses: readonly Access[] }
  | { readonly kind: 'unary'; readonly operator: '!' | '-' | '+'; readonly operand: Node }
  | { readonly kind: 'run'; readonly start: Node; readonly operations: readonly Operation[] }
  | { readonly kind: 'choice'; readonly test: Node; readonly yes: Node | undefined; readonly no: Node }
);
