import type { AuthenticationLevel } from '../model/caller.js';
import { canonicalId } from '../model/object-identity.js';
import { ipRange } from './ip-range.js';
import type { Scope, Vocabulary } from './scope.js';
import { asString } from './values.js';

interface BuiltIn {
  readonly takes: readonly [least: number, most: number];
  /** Checks an argument that is a literal, where the rule is defined. */
  readonly check?: (value: unknown, vocabulary: Vocabulary) => unknown;
  readonly run: (scope: Scope, args: readonly unknown[], vocabulary: Vocabulary) => unknown;
}

const constant = (value: unknown): BuiltIn => ({ takes: [0, 0], run: () => value });

function level(...levels: AuthenticationLevel[]): BuiltIn {
  return { takes: [0, 0], run: ({ authorizer }) => levels.includes(authorizer.caller.level) };
}

function holds(what: 'role' | 'authority', needs: 'any' | 'all', most = Number.POSITIVE_INFINITY): BuiltIn {
  const nameOf = (value: unknown, vocabulary: Vocabulary): string =>
    what === 'role' ? vocabulary.authorityOf(asString(value)) : asString(value);
  return {
    takes: [1, most],
    check: nameOf,
    run: ({ authorizer }, args, vocabulary) => {
      const given = most > 1 && args.length === 1 && Array.isArray(args[0]) ? args[0] : args;
      return authorizer.hasAuthorities(
        given.map((value) => nameOf(value, vocabulary)),
        needs,
      );
    },
  };
}

export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries<BuiltIn>({
    permitAll: constant(true),
    denyAll: constant(false),
    isAnonymous: level('anonymous'),
    isAuthenticated: level('full', 'remembered'),
    isRememberMe: level('remembered'),
    isFullyAuthenticated: level('full'),
    hasRole: holds('role', 'any', 1),
    hasAnyRole: holds('role', 'any'),
    hasAllRoles: holds('role', 'all'),
    hasAuthority: holds('authority', 'any', 1),
    hasAnyAuthority: holds('authority', 'any'),
    hasAllAuthorities: holds('authority', 'all'),
    hasPermission: {
      takes: [2, 3],
      run: ({ authorizer }, args, { type }) => {
        if (args.length === 2) return authorizer.hasPermission(args[0], args[1], type);
        const [id, named, permission] = [args[0], asString(args[1]), args[2]];
        canonicalId(id, named);
        return authorizer.hasPermission(id, permission, named);
      },
    },
    hasIpAddress: {
      takes: [1, 1],
      check: (range) => ipRange(asString(range)),
      run: ({ authorizer }, [range]) => authorizer.hasIpAddress(asString(range)),
    },
  }),
);

/** The names that stand without parentheses. */
export const PROPERTIES: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries<BuiltIn>({
    permitAll: constant(true),
    denyAll: constant(false),
    anonymous: level('anonymous'),
    authenticated: level('full', 'remembered'),
    rememberMe: level('remembered'),
    fullyAuthenticated: level('full'),
    authentication: { takes: [0, 0], run: ({ authorizer }) => authorizer.authentication },
    principal: { takes: [0, 0], run: ({ authorizer }) => authorizer.authentication.principal },
    returnObject: { takes: [0, 0], run: (scope) => scope.returnObject },
    filterObject: { takes: [0, 0], run: (scope) => scope.filterObject },
    read: constant('read'),
    write: constant('write'),
    create: constant('create'),
    delete: constant('delete'),
    admin: constant('administration'),
  }),
);
