import { type Caller, type CheckedCaller, checkCaller, describeCaller } from '../model/caller.js';
import { requireTargets } from '../model/chains.js';
import { type AclNode, decide } from '../model/decision.js';
import type { ObjectId, ObjectIdentity } from '../model/object-identity.js';
import type { ObjectTypes, Target } from '../model/object-types.js';
import {
  type BuiltInPermission,
  checkPermissionCheck,
  describeCheck,
  type PermissionCheck,
} from '../model/permission.js';
import { authoritiesOf } from '../model/subject.js';
import { shown } from '../model/type-wide.js';
import { recogniseAcrossCopies } from '../support/copies.js';
import { AccessDeniedError, invalid } from '../support/errors.js';
import { notify } from '../support/notify.js';
import { refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { channels } from '../telemetry.js';
import { type AuditEvent, type AuditListener, decideWithAudit } from './audit.js';
import { type Check, type CheckArguments, type ItemOptions, readCheck, readTargetOptions } from './check-arguments.js';
import { type Explanation, explain } from './explanation.js';
import { targetOf } from './filter/filter.js';
import {
  type Collection,
  type Filtered,
  filterCollection,
  type ItemOf,
  isIterable,
  prepareJudge,
} from './filter/filter-collection.js';
import type { AclSource, View } from './inquiry.js';
import { type PermissionEvaluator, readsNestedChecks, type TargetOptions } from './permission-evaluator.js';

/** A longer list takes several statements, which bounds the size of each. */
const OBJECTS_PER_STATEMENT = 25_000;

/** Decides from the ACLs in the database. Everything that is asked in one tick shares one statement. */
export class AclPermissionEvaluator<
  Custom extends string = never,
  Type extends string = string,
  Role extends string = string extends Custom ? string : never,
> implements PermissionEvaluator<Custom | Role, Type>
{
  /** Only the compiler sees this. It lets `createSecurity` infer the names. */
  declare readonly '~names'?: { permission: Custom | Role; type: Type };
  readonly #source: AclSource;
  readonly #types: ObjectTypes;
  readonly #onAudit: AuditListener | undefined;

  static {
    recogniseAcrossCopies(AclPermissionEvaluator, 'AclPermissionEvaluator');
  }

  /** @internal */
  constructor(source: AclSource, types: ObjectTypes, onAudit: AuditListener | undefined) {
    this.#source = source;
    this.#types = types;
    this.#onAudit = onAudit;
    readsNestedChecks.add(this);
  }

  /** A `null` target, or one with no ACL, is denied. A failure rejects: it is never an answer. */
  hasPermission(
    caller: Caller,
    target: Target<Type> | null | undefined,
    permission: PermissionCheck<Custom | Role>,
    options?: TargetOptions<Type>,
  ): Promise<boolean>;
  hasPermission(caller: Caller, id: ObjectId, type: Type, permission: PermissionCheck<Custom | Role>): Promise<boolean>;
  async hasPermission(...args: unknown[]): Promise<boolean> {
    return this.#check(readCheck(this.#types, args));
  }

  /** Like `hasPermission`, but throws `AccessDeniedError` in place of `false`. */
  async require(...args: CheckArguments<Custom | Role, Type>): Promise<void> {
    const check = readCheck(this.#types, args);
    if (await this.#check(check)) return;
    const { caller, permission, object } = check;
    throw new AccessDeniedError(
      `${describeCaller(caller)} lacks ${describeCheck(permission)} on ${object ?? 'null'}. explain() says why.`,
    );
  }

  /** The answer of `hasPermission`, with its reasons. */
  async explain(...args: CheckArguments<Custom | Role, Type>): Promise<Explanation<Type>> {
    const check = readCheck(this.#types, args);
    const objects = [check.object];
    return this.#source.ask({
      caller: check.caller,
      objects,
      named: true,
      judge: (view) => explain(check, view) as Explanation<Type>,
    });
  }

  /** Keeps the items that the caller has the permission on, in a new collection of the same kind. */
  filter<Items extends Collection>(
    caller: Caller,
    items: Items,
    permission: PermissionCheck<Custom | Role>,
    options?: ItemOptions<NonNullable<ItemOf<Items>>, Type>,
  ): Filtered<Items> {
    const judge = prepareJudge(() => {
      const checked = checkCaller(caller);
      const check = checkPermissionCheck(permission);
      const how = readTargetOptions(options, true);
      return async (values) => this.#checkEach(checked, this.#identifyEach(values, how), check);
    });
    return filterCollection(items, judge) as Filtered<Items>;
  }

  /** For each target, the names of the permissions held on it. */
  async permissionsOf<Item>(
    caller: Caller,
    targets: Iterable<Item>,
    options?: ItemOptions<NonNullable<Item>, Type>,
  ): Promise<(Exclude<BuiltInPermission, 'admin'> | Custom)[][]> {
    if (!isIterable(targets)) throw invalid(`targets must be an array, but is ${show(targets)}. Wrap it in one.`);
    const objects = this.#identifyEach([...targets], readTargetOptions(options, true));
    return this.#judgeEach(checkCaller(caller), objects, false, ({ catalog, subject }) => {
      const names = catalog.permissions.map(([name]) => name as Custom);
      return (acl) => names.filter((name) => decide(acl, subject, catalog.requirementOf(name)));
    });
  }

  /** The authorities that the caller presents, then those that stored memberships add. */
  authoritiesOf(caller: Caller): Promise<string[]>;
  async authoritiesOf(caller: Caller, ...extra: unknown[]): Promise<string[]> {
    refuseOptions(extra, 'authoritiesOf');
    const checked = checkCaller(caller);
    const judge = ({ subject }: View): string[] => authoritiesOf(checked, subject);
    return this.#source.ask({ caller: checked, objects: [], named: false, judge });
  }

  #identifyEach(items: readonly unknown[], { type, select }: ItemOptions<unknown>): (ObjectIdentity | undefined)[] {
    return items.map((item) => {
      const target = targetOf(item, select);
      return target === null || target === undefined ? undefined : this.#types.identify(target, type, 'An item');
    });
  }

  #check({ caller, object, permission }: Check): boolean | Promise<boolean> {
    if (this.#onAudit || channels.decision.hasSubscribers) {
      return this.#checkEach(caller, [object], permission).then(([granted]) => granted === true);
    }
    const objects = [object];
    const judge = ({ acls, subject, catalog }: View): boolean => {
      requireTargets(catalog, objects);
      return decide(acls[0], subject, catalog.requirementOf(permission));
    };
    return this.#source.ask({ caller, objects, named: false, judge });
  }

  async #checkEach(
    caller: CheckedCaller,
    objects: readonly (ObjectIdentity | undefined)[],
    permission: PermissionCheck<string>,
  ): Promise<boolean[]> {
    const listener = this.#onAudit;
    const events: AuditEvent[] = [];
    const verdicts = await this.#judgeEach(caller, objects, listener !== undefined, (view) => {
      const requirement = view.catalog.requirementOf(permission);
      if (!listener) return (acl) => decide(acl, view.subject, requirement);
      return (acl, target) => decideWithAudit(acl, view, requirement, { caller, target, permission }, events);
    });
    // Only now, back in this call's own async context: a batch runs in that of its first caller.
    if (listener) for (const event of events) notify('onAudit', listener, event);
    if (channels.decision.hasSubscribers) {
      const { schema } = this.#source;
      for (const [index, object] of objects.entries()) {
        channels.decision.publish({
          schema,
          caller,
          permission,
          object: shown(object),
          granted: verdicts[index] === true,
        });
      }
    }
    return verdicts;
  }

  async #judgeEach<Answer>(
    caller: CheckedCaller,
    objects: readonly (ObjectIdentity | undefined)[],
    named: boolean,
    prepare: (view: View) => (acl: AclNode | undefined, object: ObjectIdentity | undefined) => Answer,
  ): Promise<Answer[]> {
    let answers: Answer[] = [];
    // Even an empty list is asked about, so that an unknown permission is found before there are any rows.
    do {
      const slice = objects.slice(answers.length, answers.length + OBJECTS_PER_STATEMENT);
      const judge = (view: View): Answer[] => {
        requireTargets(view.catalog, slice);
        const answer = prepare(view);
        return view.acls.map((acl, index) => answer(acl, slice[index]));
      };
      const more = await this.#source.ask({ caller, objects: slice, named, judge });
      answers = answers.length === 0 ? more : answers.concat(more);
    } while (answers.length < objects.length);
    return answers;
  }
}
