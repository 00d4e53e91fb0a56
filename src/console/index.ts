export { type AclConsole, createConsole } from './console.js';
export type { ConsoleOptions, ServeOptions } from './options.js';
export { type ServedConsole, serveConsole } from './serve.js';
