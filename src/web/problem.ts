import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { type AclError, type AclErrorCode, isRefusal } from '../support/errors.js';
import { parse, refuseOptions } from '../support/parse.js';

/** A response in the form of RFC 9457. It says nothing but its status. */
export interface Problem {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface ProblemOptions {
  /** Whether the request has a caller that is not anonymous. Without one, a refusal asks for authentication. */
  readonly authenticated: boolean;
  readonly deniedStatus?: 403 | 404 | undefined;
}

const optionsSchema = z.strictObject({ authenticated: z.unknown().optional(), deniedStatus: z.int().optional() });

const STATUS: Partial<Record<AclErrorCode, number>> = {
  INVALID_ID: 400,
  INVALID_PATH: 400,
  AUTHENTICATION_REQUIRED: 401,
  INVALID_TOKEN: 401,
  DATABASE_ERROR: 503,
  KEY_SERVER_ERROR: 503,
  WRITE_CONFLICT: 503,
};

function statusOf(error: AclError, { authenticated, deniedStatus = 403 }: ProblemOptions): number {
  if (isRefusal(error)) return authenticated ? deniedStatus : 401;
  return STATUS[error.code] ?? 500;
}

export function toProblem(error: AclError, options: ProblemOptions): Problem;
export function toProblem(error: AclError, options: ProblemOptions, ...extra: unknown[]): Problem {
  refuseOptions(extra, 'After its second argument, toProblem');
  parse(optionsSchema, options, 'options');
  const status = statusOf(error, options);
  const challenge = error.code === 'INVALID_TOKEN' ? 'Bearer error="invalid_token"' : 'Bearer';
  return {
    status,
    headers: {
      'content-type': 'application/problem+json',
      'cache-control': 'no-store',
      ...(status === 401 && { 'www-authenticate': challenge }),
    },
    body: JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status }),
  };
}
