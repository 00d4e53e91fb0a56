export type { HttpOptions, RouteRule } from './gate.js';
export { type Problem, type ProblemOptions, toProblem } from './problem.js';
export { createRequestRules, type RequestContext, type RequestRule, type RequestRules } from './request-rules.js';
