import { type Expression, type SqlBool, sql } from 'kysely';
import type { Acl } from '../acl/acl.js';
import type { WhereOptions } from '../acl/listing-options.js';
import { AclPermissionEvaluator } from '../evaluator/acl-permission-evaluator.js';
import { isPermitted, type PermissionEvaluator } from '../evaluator/permission-evaluator.js';
import { ipRange } from '../expression/ip-range.js';
import type { Authorizer } from '../expression/scope.js';
import type { Caller, CheckedCaller } from '../model/caller.js';
import { checkPermissionCheck, type PermissionCheck } from '../model/permission.js';
import { AclError } from '../support/errors.js';
import { andThen, type Eventually } from '../support/eventually.js';
import { isObjectPrototype } from '../support/realms.js';
import type { Ambient, Identity, Runtime } from './runtime.js';
import type { SecurityAcl } from './security-options.js';

interface Authorities {
  readonly all: readonly string[];
  /** Those that the evaluator would not find by itself. */
  readonly toPresent: readonly string[];
}

/** Answers the rules of one call. Stored memberships are read at most once, and only if they could matter. */
export class CallAuthorizer implements Authorizer {
  readonly runtime: Runtime;
  readonly ambient: Ambient;
  readonly identity: Identity;
  #authorities: Eventually<Authorities> | undefined;

  constructor(runtime: Runtime, ambient: Ambient, identity: Identity) {
    this.runtime = runtime;
    this.ambient = ambient;
    this.identity = identity;
  }

  get caller(): CheckedCaller {
    return this.identity.caller;
  }

  get authentication(): CheckedCaller & { principal: unknown; authenticated: boolean } {
    const { given, caller } = this.identity;
    return {
      ...fieldsOf(given),
      ...caller,
      principal: caller.principal ?? caller.name,
      authenticated: caller.level !== 'anonymous',
    };
  }

  hasAuthorities(names: readonly string[], needs: 'any' | 'all'): Eventually<boolean> {
    const areIn = (held: readonly string[]): boolean =>
      needs === 'any' ? names.some((name) => held.includes(name)) : names.every((name) => held.includes(name));
    // "All of none" would grant to anyone.
    if (names.length === 0) return false;
    return areIn(this.identity.authorities) || andThen(this.#resolve(), ({ all }) => areIn(all));
  }

  /** The caller with every authority that it has, however it has it. */
  withAllAuthorities(): Eventually<Caller> {
    return andThen(this.#resolve(), ({ all }) => this.#presenting(all));
  }

  async hasPermission(target: unknown, permission: unknown, type: string | undefined): Promise<boolean> {
    const evaluator = this.#evaluator('hasPermission');
    const check = checkPermissionCheck(permission);
    const ask = (caller: Caller): Promise<boolean> => isPermitted(evaluator, caller, target, check, type);
    return andThen(this.#forEvaluator(), (caller) => {
      const named = this.#asSpringNamesIt(caller, evaluator);
      return named ? Promise.all([ask(caller), ask(named)]).then(([own, other]) => own && other) : ask(caller);
    });
  }

  /** The condition that holds for the rows on which `hasPermission` grants. */
  async where(permission: PermissionCheck<string>, options: WhereOptions): Promise<Expression<SqlBool>> {
    const acl: PermissionEvaluator & Partial<Pick<Acl, 'where'>> = this.#evaluator('where');
    if (typeof acl.where !== 'function') {
      throw new AclError(
        'NOT_CONFIGURED',
        'where cannot turn an evaluator into SQL. Pass acl to createSecurity in its place, or use postFilter.',
      );
    }
    const caller = await this.#forEvaluator();
    const named = this.#asSpringNamesIt(caller, acl);
    const own = await acl.where(caller, permission, options);
    return named ? sql<SqlBool>`((${own}) and (${await acl.where(named, permission, options)}))` : own;
  }

  hasIpAddress(range: string): boolean {
    const { ip } = this.ambient;
    if (ip === undefined) throw new AclError('RULE_FAILED', 'hasIpAddress needs an address. Pass { ip } to runAs.');
    return ipRange(range)(ip);
  }

  #evaluator(user: string): PermissionEvaluator {
    const { runtime, ambient } = this;
    // A tenant's or a transaction's ACL takes the place of another ACL, but not of the application's own logic.
    const isReplaced = ambient.acl && runtime.evaluator instanceof AclPermissionEvaluator;
    const evaluator = (!isReplaced && runtime.evaluator) || runtime.aclIn(ambient);
    if (evaluator) return evaluator;
    throw new AclError(
      'NOT_CONFIGURED',
      `${user} needs an ACL. Pass acl to createSecurity, or call security.setAcl().`,
    );
  }

  /**
   * Spring gives an anonymous caller the SID `anonymousUser`. Under strict, that caller must have the permission too,
   * so that a denial to it counts and a grant to it does not.
   */
  #asSpringNamesIt(caller: Caller, evaluator: PermissionEvaluator): Caller | undefined {
    const applies = this.runtime.settings.strict && caller.level === 'anonymous' && 'authoritiesOf' in evaluator;
    return applies ? { name: 'anonymousUser', authorities: caller.authorities } : undefined;
  }

  #forEvaluator(): Eventually<Caller> {
    if (this.runtime.hierarchy.impliedRoles.length === 0) return this.#presenting(this.identity.authorities);
    // The hierarchy may add to a stored role, and what it adds may carry a denial.
    return andThen(this.#resolve(), ({ toPresent }) => this.#presenting(toPresent));
  }

  #presenting(authorities: readonly string[]): Caller {
    const { given, caller } = this.identity;
    return {
      ...fieldsOf(given),
      name: caller.name,
      authorities,
      ...(caller.level !== 'full' && { level: caller.level }),
    };
  }

  #resolve(): Eventually<Authorities> {
    if (this.#authorities) return this.#authorities;
    const acl = this.runtime.aclIn(this.ambient);
    const { authorities } = this.identity;
    this.#authorities = acl ? this.#load(acl) : { all: authorities, toPresent: authorities };
    return this.#authorities;
  }

  /** Memberships and the hierarchy may take turns, so the memberships of every implied role come in the same batch. */
  async #load(acl: SecurityAcl): Promise<Authorities> {
    const { impliedRoles, expand } = this.runtime.hierarchy;
    const [own = [], ...ofImplied] = await Promise.all([
      acl.authoritiesOf(this.caller),
      ...impliedRoles.map((role) => acl.authoritiesOf({ name: role, level: 'anonymous', authorities: [role] })),
    ]);
    const all = new Set(own);
    const toPresent = new Set(this.identity.authorities);
    for (let size = -1; size !== all.size; ) {
      size = all.size;
      for (const role of expand([...all]).slice(size)) {
        toPresent.add(role);
        for (const reached of ofImplied[impliedRoles.indexOf(role)] ?? []) all.add(reached);
      }
    }
    this.#authorities = { all: [...new Set([...toPresent, ...all])], toPresent: [...toPresent] };
    return this.#authorities;
  }
}

/** A caller's own fields, and those that its class gives through getters. */
function fieldsOf(caller: Caller): object {
  const fields: Record<string, unknown> = {};
  for (
    let holder = Object.getPrototypeOf(caller);
    holder && !isObjectPrototype(holder);
    holder = Object.getPrototypeOf(holder)
  ) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (get) fields[key] = Reflect.get(caller, key);
    }
  }
  return { ...fields, ...caller };
}
