export { type Claims, createJwt, type JwtOptions } from './jwt.js';
export type { Key, KeyPair, RemoteKeys } from './jwt-keys.js';
export { createOpaqueTokens, type OpaqueTokens } from './opaque-tokens.js';
export type { IssueOptions, Tokens } from './tokens.js';
