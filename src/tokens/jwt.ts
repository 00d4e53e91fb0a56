import { KeyObject, randomUUID } from 'node:crypto';
import type { JWTVerifyGetKey, JWTVerifyOptions, JWTVerifyResult } from 'jose';
import { z } from 'zod';
import type { Caller } from '../model/caller.js';
import { AclError, invalid } from '../support/errors.js';
import { bytes, callback, parse, refuseOptions } from '../support/parse.js';
import { warn } from '../support/warn.js';
import { type Claims, defaultCaller, mappedCaller } from './jwt-caller.js';
import { type KeyPair, type Keyring, keyringOf, type RemoteKeys, secretKeyring } from './jwt-keys.js';
import { checkType } from './jwt-type.js';
import { keysFrom } from './key-server.js';
import { type Jose, loadJose } from './load-jose.js';
import { checkIssue, invalidToken, type Tokens } from './tokens.js';

export type JwtOptions = (
  | {
      /** At least 32 bytes; 48 for HS384, and 64 for HS512. */ readonly secret: string | Uint8Array;
      readonly keys?: never;
    }
  | { readonly keys: KeyPair | RemoteKeys | string | URL; readonly secret?: never }
) & {
  /** A token must have one of these. The first is issued. */
  readonly issuer?: string | readonly string[] | undefined;
  /** A token must have one of these. The first is issued. `false` says that any audience will do. */
  readonly audience?: string | readonly string[] | false | undefined;
  /** The `typ` that a token's header must have, such as `at+jwt`. The first is issued. */
  readonly typ?: string | readonly string[] | undefined;
  /** The most characters in a token. The default is 16,384. */
  readonly maxLength?: number | undefined;
  /** Narrows the algorithms that the keys allow. The first is used to sign. */
  readonly algorithms?: readonly string[] | undefined;
  readonly clockToleranceSeconds?: number | undefined;
  /** Makes a caller of another issuer's verified claims. To refuse them, return nothing. */
  readonly toCaller?: ((claims: Claims) => Caller | undefined | Promise<Caller | undefined>) | undefined;
};

const name = z.string().min(1);
const names = z.union([name.transform((one) => [one]), z.array(name).min(1)], 'expected a name or a list of names');

// `issuer: process.env.UNSET` would turn a check off without a word, so the checks may be absent but not undefined.
const optionsSchema = z.strictObject({
  secret: z.union([z.string(), bytes]).optional(),
  keys: z.unknown().optional(),
  issuer: names.exactOptional(),
  audience: z.union([names, z.literal(false)], 'expected a name, a list of names or false').exactOptional(),
  typ: names.exactOptional(),
  // Node's own limit on all the headers of a request.
  maxLength: z.int().positive().default(16_384),
  algorithms: z.array(z.string()).min(1).optional(),
  clockToleranceSeconds: z.number().min(0).max(300).default(0),
  toCaller: callback<(claims: Claims) => unknown>().optional(),
});

export function createJwt(options: JwtOptions): Tokens;
export function createJwt(options: JwtOptions, ...extra: unknown[]): Tokens {
  refuseOptions(extra, 'After its first argument, createJwt');
  const { secret, keys, issuer, typ, maxLength, toCaller, ...rest } = parse(optionsSchema, options, 'options');
  if ((secret === undefined) === (keys === undefined)) throw invalid('options must have either secret or keys.');
  const keyring = secret === undefined ? keyringOf(keys) : secretKeyring(secret);
  const algorithms = rest.algorithms ?? defaultAlgorithms(keyring);
  if (!algorithms.every((each) => keyring.algorithms.includes(each))) {
    const remedy = secret === undefined ? '' : ' HS384 needs a secret of 48 bytes, and HS512 one of 64.';
    throw invalid(
      `options.algorithms must be among those that the keys allow: ${keyring.algorithms.join(', ')}.${remedy}`,
    );
  }
  if (rest.audience === undefined && !keyring.signing) {
    warn(
      'createJwt has no audience, so it accepts tokens that their issuer made for other applications. ' +
        'Pass audience, or audience: false if toCaller checks whom a token is for.',
    );
  }

  const audience = rest.audience || undefined;
  const expected = {
    algorithms,
    issuer,
    audience,
    clockTolerance: rest.clockToleranceSeconds,
    requiredClaims: ['exp'],
  };
  const { verifying } = keyring;
  let loaded: Promise<{ jose: Jose; getKey: JWTVerifyGetKey }> | undefined;
  const load = (): NonNullable<typeof loaded> => {
    loaded ??= loadJose().then((jose) => ({
      jose,
      getKey: verifying instanceof KeyObject ? () => verifying : keysFrom(jose, verifying),
    }));
    return loaded;
  };

  return {
    async issue(given, issueOptions, ...extra: unknown[]) {
      refuseOptions(extra, 'After its second argument, issue');
      const { caller, expiresInSeconds } = checkIssue(given, issueOptions);
      if (!keyring.signing) throw invalid('These keys can only verify. To issue tokens, pass keys.privateKey.');
      const iat = Math.floor(Date.now() / 1000);
      const { name: sub, authorities, level } = caller;
      const claims = {
        sub,
        authorities,
        level,
        iss: issuer?.[0],
        aud: audience?.[0],
        iat,
        exp: iat + expiresInSeconds,
        jti: randomUUID(),
      };
      const header = { alg: algorithms[0] as string, typ: typ?.[0] ?? 'JWT', kid: keyring.keyId };
      const token = await new (await load()).jose.SignJWT(claims).setProtectedHeader(header).sign(keyring.signing);
      if (token.length <= maxLength) return token;
      throw new AclError(
        'LIMIT_EXCEEDED',
        `A token has at most ${maxLength} characters. Store authorities as memberships, or raise maxLength.`,
      );
    },

    async verify(token, ...extra: unknown[]) {
      refuseOptions(extra, 'verify');
      if (typeof token !== 'string') throw invalidToken('is not text');
      if (token.length > maxLength) throw invalidToken(`is longer than maxLength, ${maxLength} characters`);
      if (!isCanonical(token)) throw invalidToken('is not a signed JWT');
      const { jose, getKey } = await load();
      // Our own Date: under Jest, jose is loaded outside the sandbox, where a test's fake clock does not reach.
      const result = await verified(jose, token, getKey, { ...expected, currentDate: new Date() });
      checkType(result, typ);
      return toCaller ? mappedCaller(result.payload, toCaller) : defaultCaller(result.payload);
    },
  };
}

function defaultAlgorithms({ algorithms, verifying }: Keyring): string[] {
  const hasSeveralHashes =
    verifying instanceof KeyObject && (verifying.type === 'secret' || verifying.asymmetricKeyType === 'rsa');
  return algorithms.slice(0, hasSeveralHashes ? 1 : undefined);
}

/** Base64 has spare bits at its end, so without this one signature would have several spellings. */
function isCanonical(token: string): boolean {
  const [, , signature] = token.split('.');
  return !!signature && Buffer.from(signature, 'base64url').toString('base64url') === signature;
}

async function verified(
  jose: Jose,
  token: string,
  getKey: JWTVerifyGetKey,
  expected: JWTVerifyOptions,
): Promise<JWTVerifyResult> {
  try {
    return await jose.jwtVerify(token, getKey, expected);
  } catch (error) {
    if (error instanceof AclError) throw error;
    const { JWKSMultipleMatchingKeys, JWTExpired, JWTClaimValidationFailed } = jose.errors;
    if (error instanceof JWTExpired) throw invalidToken('has expired');
    if (error instanceof JWTClaimValidationFailed) throw invalidToken(`has a missing or wrong ${error.claim}`);
    // Without a kid, any of the published keys may be the one.
    for await (const key of error instanceof JWKSMultipleMatchingKeys ? error : []) {
      const result = await verified(jose, token, () => key, expected).catch(() => undefined);
      if (result) return result;
    }
    throw invalidToken('is malformed, or not signed by a trusted key');
  }
}
