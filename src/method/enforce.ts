import { filterCollection, isAsyncIterable, isIterable } from '../evaluator/filter/filter-collection.js';
import { isNull, kindOf } from '../expression/values.js';
import { describeCaller } from '../model/caller.js';
import {
  AccessDeniedError,
  AclError,
  type AclErrorCode,
  AuthenticationRequiredError,
  isPlainDenial,
  isRefusal,
  setHidden,
} from '../support/errors.js';
import { andThen, attempt, type Eventually } from '../support/eventually.js';
import { notify } from '../support/notify.js';
import { channels } from '../telemetry.js';
import { CallAuthorizer } from './call-authorizer.js';
import type { DecisionEvent } from './decision-event.js';
import type { CallScope } from './function-rule.js';
import type { Check } from './guards.js';
import type { Ambient, Runtime } from './runtime.js';
import { sameKindAs } from './streams.js';

/** These say nothing of the caller's rights, so they are not turned into a refusal. */
const NOT_REFUSALS: readonly AclErrorCode[] = [
  'AUTHENTICATION_REQUIRED',
  'DATABASE_ERROR',
  'INVALID_ID',
  'NOT_CONFIGURED',
  'NOT_MIGRATED',
  'SCHEMA_TOO_NEW',
  'SETTINGS_CONFLICT',
  'TRANSACTION_ENDED',
  'WRITE_CONFLICT',
];

/** An item holds a few kilobytes while its rule waits, so a long list is filtered in parts. */
const ITEMS_AT_ONCE = 2000;

/** Applies checks to one call, and reports each decision. */
export class Enforcer {
  readonly authorizer: CallAuthorizer;
  /** The plain refusal that this call's own rules made, if they did. */
  refusal: AccessDeniedError | undefined;
  readonly #method: string;

  /** Throws if there is no caller, as a denial by the check `first`. */
  constructor(runtime: Runtime, ambient: Ambient | undefined, method: string, first: Check | undefined) {
    if (!ambient?.identity) {
      if (first) announce(runtime, { granted: false, kind: first.kind, rule: first.rule, method, caller: undefined });
      throw new AuthenticationRequiredError(`${method} needs a caller. Call it inside security.runAs(caller, ...).`);
    }
    this.authorizer = new CallAuthorizer(runtime, ambient, ambient.identity);
    this.#method = method;
  }

  require(check: Check, args: readonly unknown[], returnObject?: unknown): Eventually<void> {
    return andThen(this.#decide(check, { authorizer: this.authorizer, args, returnObject }), (granted) => {
      if (granted) return;
      this.refusal = this.#denial(check, '.');
      throw this.refusal;
    });
  }

  /** Gives the arguments with one of them filtered. */
  filterArgument(check: Check, args: readonly unknown[], declared: number): Eventually<readonly unknown[]> {
    const places = args.flatMap((arg, place) => (isCollection(arg) ? [place] : []));
    const place = check.filterTarget ?? (places.length === 1 ? places[0] : undefined);
    if (place === undefined) {
      throw this.#failure(
        check,
        new AclError('RULE_FAILED', `${places.length} arguments are collections. Give filterTarget.`),
      );
    }
    if (place >= args.length && place >= declared) {
      throw this.#failure(
        check,
        new AclError('RULE_FAILED', `There is no argument ${place} to filter. Check filterTarget.`),
      );
    }
    return place < args.length
      ? andThen(this.filter(check, args[place], args), (kept) => args.with(place, kept))
      : args;
  }

  filter(check: Check, items: unknown, args: readonly unknown[]): Eventually<unknown> {
    if (isNull(items)) return items;
    if (!isCollection(items)) {
      throw this.#failure(check, new AclError('RULE_FAILED', `A filter needs a collection, but got ${kindOf(items)}.`));
    }
    const { runtime, ambient, identity } = this.authorizer;
    const kept = filterCollection(items, async (values, keys) => {
      // A stream may go on for long, so each of its batches reads the memberships anew.
      const authorizer = isAsyncIterable(items) ? new CallAuthorizer(runtime, ambient, identity) : this.authorizer;
      const decide = async (value: unknown, index: number): Promise<boolean> =>
        !isNull(value) &&
        this.#decide(check, { authorizer, args, filterObject: keys ? { key: keys[index], value } : value });
      const verdicts: boolean[] = [];
      while (verdicts.length < values.length) {
        const start = verdicts.length;
        const some = values.slice(start, start + ITEMS_AT_ONCE);
        const decideSome = (): Promise<boolean[]> => Promise.all(some.map((value, i) => decide(value, start + i)));
        verdicts.push(...(await runtime.storage.run(ambient, decideSome)));
      }
      return verdicts;
    });
    return isAsyncIterable(kept) ? sameKindAs(items, kept) : kept;
  }

  #decide(check: Check, scope: CallScope): Eventually<boolean> {
    const verdict = attempt(
      () => check.test(scope),
      (error) => {
        // A rule that calls `require` has answered, not failed.
        if (isPlainDenial(error)) return false;
        this.#report(check, scope, { granted: false, error });
        throw this.#failure(check, error);
      },
    );
    if (!this.authorizer.runtime.settings.onDecision && !channels.rule.hasSubscribers) return verdict;
    return andThen(verdict, (granted) => {
      this.#report(check, scope, { granted });
      return granted;
    });
  }

  #report({ kind, rule }: Check, { filterObject }: CallScope, outcome: { granted: boolean; error?: unknown }): void {
    const { runtime, identity } = this.authorizer;
    const event = { ...outcome, kind, rule, method: this.#method, caller: identity.given };
    announce(runtime, filterObject === undefined ? event : { ...event, filterObject });
  }

  #failure(check: Check, error: unknown): AclError {
    if (error instanceof AclError && NOT_REFUSALS.includes(error.code)) return error;
    const cause = (error instanceof AclError && error.code === 'RULE_FAILED' && error.cause) || error;
    // The later lines of our own errors quote the rule, and another's error may say anything.
    const isOwn = cause instanceof AclError && cause.cause === undefined;
    const reason = isOwn ? `: ${cause.message.split('\n', 1)[0]}` : '. See the cause.';
    return this.#denial(check, `, which failed${reason}`, { cause: cause ?? null });
  }

  /** GraphQL servers send an error's message to their client, so the rule's text stays out of it. */
  #denial({ kind, rule }: Check, ending: string, options?: ErrorOptions): AccessDeniedError {
    const { caller } = this.authorizer;
    const message = `${this.#method} is refused to ${describeCaller(caller)} by a rule${ending}`;
    const error = new AccessDeniedError(message, options);
    setHidden(error, 'refusedBy', { kind, rule });
    if (caller.level === 'anonymous' && isRefusal(error)) error.extensions = { code: 'UNAUTHENTICATED' };
    return error;
  }
}

function announce({ settings: { onDecision } }: Runtime, event: DecisionEvent): void {
  channels.rule.publish(event);
  if (onDecision) notify('onDecision', onDecision, event);
}

function isCollection(value: unknown): boolean {
  return (isIterable(value) || isAsyncIterable(value)) && !ArrayBuffer.isView(value);
}
