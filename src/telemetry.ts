import { channel } from 'node:diagnostics_channel';
import type { Caller } from './model/caller.js';
import type { ObjectIdentity } from './model/object-identity.js';
import type { PermissionCheck } from './model/permission.js';

/** What is published on each channel of `node:diagnostics_channel`. */
export interface TelemetryMessages {
  /** A check or a filter has decided on one object. It comes in the async context of the call. */
  'kysely-acl:decision': {
    readonly schema: string;
    readonly caller: Caller;
    readonly permission: PermissionCheck<string>;
    /** Missing for a `null` target. */
    readonly object: ObjectIdentity | undefined;
    readonly granted: boolean;
  };
  /** A rule on a method or a request has decided. The fields are those of `onDecision`. */
  'kysely-acl:rule': {
    readonly kind: string;
    readonly rule: string;
    readonly method: string;
    readonly caller: Caller | undefined;
    readonly granted: boolean;
    readonly filterObject?: unknown;
    readonly error?: unknown;
  };
  /** A batch of calls has been to the database. */
  'kysely-acl:batch': {
    readonly schema: string;
    readonly calls: number;
    readonly objects: number;
    readonly durationMs: number;
    readonly error?: unknown;
  };
  /** What has happened in a cache since its last message. */
  'kysely-acl:cache': {
    readonly schema: string;
    readonly hits: number;
    readonly misses: number;
    readonly evictions: number;
    /** The ACLs and callers that changes have outdated. */
    readonly invalidations: number;
    /** Its size now. */
    readonly bytes: number;
  };
  /** A write has lost a race, and will be tried again. */
  'kysely-acl:retry': { readonly schema: string; readonly attempt: number; readonly error: unknown };
  /** With the `replica` option, a server has been chosen for a read. */
  'kysely-acl:replica': {
    readonly schema: string;
    readonly server: 'standby' | 'primary';
    /** Why the standby is not used, unless it is merely behind. */
    readonly error?: unknown;
  };
}

interface Channel<Message> {
  readonly hasSubscribers: boolean;
  publish(message: Message): void;
}

function named<Name extends keyof TelemetryMessages>(name: Name): Channel<TelemetryMessages[Name]> {
  return channel(name);
}

export const channels = {
  decision: named('kysely-acl:decision'),
  rule: named('kysely-acl:rule'),
  batch: named('kysely-acl:batch'),
  cache: named('kysely-acl:cache'),
  retry: named('kysely-acl:retry'),
  replica: named('kysely-acl:replica'),
};
