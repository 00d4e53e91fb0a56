import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Catalog } from '../../model/catalog.js';
import { chainsOf } from '../../model/chains.js';
import type { AclNode } from '../../model/decision.js';
import { typeWideOf } from '../../model/type-wide.js';
import type { Session } from '../../store/connection/session.js';
import { type ChangeReport, type Position, readChanges } from '../../store/reading/change-log.js';
import type { LoadRequest } from '../../store/reading/load.js';
import type { Store } from '../../store/store.js';
import { inTime } from '../../support/in-time.js';
import { channels } from '../../telemetry.js';
import { batching } from '../batching.js';
import { answerFrom } from '../database-source.js';
import { type AclSource, type Inquiry, objectsIn, settle, type View } from '../inquiry.js';
import { AclCache, UNKNOWN } from './acl-cache.js';

export interface CacheOptions {
  /** How long another process's change may go unseen. With 0, the default, every batch asks the database. */
  readonly maxStalenessMs?: number | undefined;
  /** About how much heap the cache may take. The default is 64 MiB. */
  readonly maxBytes?: number | undefined;
  /** How long to wait for the database before failing. The default is 10,000. */
  readonly timeoutMs?: number | undefined;
}

export interface CacheStats {
  /** Objects that were answered from memory. */
  readonly hits: number;
  /** Objects that had to be loaded. */
  readonly misses: number;
  readonly evictions: number;
  readonly acls: number;
  readonly bytes: number;
}

/** When a statement was sent, and what was known then. */
interface Departure {
  readonly at: number;
  readonly epoch: number;
  readonly commits: number;
}

/** How the cache stands to a statement's snapshot, once its report is taken in. */
type Standing = 'same' | 'newer' | 'unknown';

/** What the cache has for an inquiry: all of it, or else what has to be loaded. */
interface Look {
  readonly view?: View;
  readonly lacking?: LoadRequest;
}

const NOT_LOOKED: Look = {};

function isComplete(acls: (AclNode | undefined | typeof UNKNOWN)[]): acls is (AclNode | undefined)[] {
  return !acls.includes(UNKNOWN);
}

/** Judges long lists while the database is asked whether they are still valid, instead of afterwards. */
function judgeMeanwhile(
  inquiries: readonly Inquiry[],
  looks: readonly Look[],
): Promise<Map<View, unknown>> | undefined {
  // Audited inquiries are `named`, and are judged only once.
  const long = inquiries.flatMap(({ named, judge }, index) => {
    const view = looks[index]?.view;
    return view && view.acls.length > 200 && !named ? [{ view, judge }] : [];
  });
  if (long.length === 0) return undefined;
  return nextTurn().then(() => new Map(long.map(({ view, judge }) => [view, settle(() => judge(view))])));
}

/** After this many statements that raced with changes, an inquiry is loaded whole, which cannot fail to answer it. */
const TRIES_WITH_CACHE = 2;

/** Answers from the cache where it can. Each answer comes from one snapshot, never from a mix of two. */
export class CachedSource implements AclSource {
  readonly schema: string;
  readonly #store: Store;
  readonly #maxStalenessMs: number;
  readonly #timeoutMs: number;
  readonly #tooSlow: string;
  readonly #cache: AclCache;
  readonly #inBatch: AclSource['ask'];
  readonly #counted = { evictions: 0, invalidations: 0 };
  #position: Position | undefined;
  #catalog: Catalog | undefined;
  /** Goes up with every change taken in. While it stands still, all snapshots seen show the same ACLs. */
  #epoch = 0;
  #validated = { at: Number.NEGATIVE_INFINITY, commits: -1, databaseNow: 0 };
  #hits = 0;
  #misses = 0;

  constructor(store: Store, { maxStalenessMs = 0, maxBytes = 64 * 2 ** 20, timeoutMs = 10_000 }: CacheOptions) {
    this.schema = store.database.schemaName;
    this.#store = store;
    this.#maxStalenessMs = maxStalenessMs;
    this.#timeoutMs = timeoutMs;
    this.#tooSlow = `The cache could not be validated in ${timeoutMs} ms. Check the connection, or raise cache.timeoutMs.`;
    this.#cache = new AclCache(maxBytes);
    this.#inBatch = batching(store, (inquiries) => this.#answer(inquiries));
  }

  get stats(): CacheStats {
    return { hits: this.#hits, misses: this.#misses, evictions: this.#cache.evictions, ...this.#cache.size };
  }

  ask<Answer>(inquiry: Inquiry<Answer>): Answer | Promise<Answer> {
    const { at, commits, databaseNow } = this.#validated;
    const { ownWrites } = this.#store;
    const age = performance.now() - at;
    const isFresh = age < this.#maxStalenessMs && commits === ownWrites.commits && !ownWrites.anyOpen;
    // The age counts from when the statement was sent, so this clock is never behind the database's.
    const { view } = isFresh ? this.#look(inquiry, databaseNow + age) : NOT_LOOKED;
    if (!view) return this.#inBatch(inquiry);
    const answer = inquiry.judge(view);
    // Only now, because a subscriber could make a check of its own, which would end the view.
    this.#count(view.acls.length, 0);
    return answer;
  }

  async #answer(inquiries: readonly Inquiry[]): Promise<unknown[]> {
    const answers = new Map<Inquiry, unknown>();
    let pending = inquiries;
    let hits = 0;
    for (let tries = 0; pending.length > 0; tries++) {
      const departure = { at: performance.now(), epoch: this.#epoch, commits: this.#store.ownWrites.commits };
      const { revision } = this.#cache;
      const presumedNow = this.#validated.databaseNow + departure.at - this.#validated.at;
      const looks = pending.map(
        (inquiry): Look => (tries < TRIES_WITH_CACHE ? this.#look(inquiry, presumedNow) : { lacking: inquiry }),
      );
      const requests = looks.flatMap(({ lacking }) => lacking ?? []);

      const [report, early] = await Promise.all([this.#readChanges(requests), judgeMeanwhile(pending, looks)]);
      if (!report) {
        const uncached = await this.#inTime(answerFrom(this.#store.database, this.#store.catalogs, pending));
        for (const [index, inquiry] of pending.entries()) answers.set(inquiry, uncached[index]);
        break;
      }
      const standing = this.#takeIn(report, departure);

      for (const [index, inquiry] of pending.entries()) {
        const { lacking, view: earlier } = looks[index] as Look;
        let view: View | undefined;
        if (lacking) view = this.#withLoaded(inquiry, lacking, report, standing);
        else if (standing !== 'unknown')
          view = revision === this.#cache.revision ? earlier : this.#look(inquiry, report.now).view;
        if (!view) continue;
        hits += view.acls.length - (lacking?.objects.length ?? 0);
        answers.set(inquiry, early?.has(view) ? early.get(view) : settle(() => inquiry.judge(view)));
      }
      if (report.loaded && standing === 'same') this.#cache.store(requests, report.loaded, report.now);
      pending = pending.filter((inquiry) => !answers.has(inquiry));
    }
    this.#count(hits, objectsIn(inquiries) - hits);
    return inquiries.map((inquiry) => answers.get(inquiry));
  }

  #look({ caller, objects }: Inquiry, now: number): Look {
    const catalog = this.#catalog;
    if (!catalog) return { lacking: { caller, objects, named: true } };
    const subject = this.#cache.subjectOf(caller, now);
    const acls = chainsOf(objects, catalog, subject, (object) => this.#cache.find(object, subject, now));
    if (subject && isComplete(acls)) return { view: { catalog, subject, acls } };
    return { lacking: { caller, objects: objects.filter((_, index) => acls[index] === UNKNOWN), named: true } };
  }

  #withLoaded(
    { caller, objects }: Inquiry,
    lacking: LoadRequest,
    report: ChangeReport,
    standing: Standing,
  ): View | undefined {
    const { loaded, now } = report;
    // What was loaded may be mixed with the cache only if both are of the same snapshot.
    if (!loaded || (standing !== 'same' && lacking.objects.length < objects.length)) return undefined;
    const subject = loaded.sids.subjectOf(caller);
    const { catalog } = loaded;
    const requested = new Set(lacking.objects);
    const types = new Set(lacking.objects.map((object) => object && typeWideOf(object.type).type));
    const acls = chainsOf(objects, catalog, subject, (object) =>
      requested.has(object) || types.has(object.type) ? loaded.find(object) : this.#cache.find(object, subject, now),
    );
    return isComplete(acls) ? { catalog, subject, acls } : undefined;
  }

  /** Statements run side by side, and their reports may arrive in any order. */
  #takeIn(report: ChangeReport, departure: Departure): Standing {
    const standing = this.#standingTo(report, departure);
    if (standing === 'unknown') return standing;

    const { origin, snapshot, onStandby, keys } = report;
    if (standing === 'same') {
      if (keys === null) this.#catalog = this.#store.catalogs.from(report.settings);
      if (keys?.length !== 0) this.#epoch++;
      this.#cache.invalidate(keys);
      this.#position = { origin, snapshot, onStandby };
    }

    const { ownWrites } = this.#store;
    const sawAllCommits = ownWrites.commits === departure.commits;
    ownWrites.noteEnded(snapshot, onStandby);
    if (departure.at > this.#validated.at) {
      this.#validated = { at: departure.at, commits: sawAllCommits ? ownWrites.commits : -1, databaseNow: report.now };
    }
    return standing;
  }

  #standingTo(report: ChangeReport, departure: Departure): Standing {
    const held = this.#position;
    if (!held || departure.epoch === this.#epoch) return 'same';
    // Another report brought changes meanwhile. If this one has none, it is from before them.
    if (report.keys?.length === 0) return 'newer';
    if (report.onStandby || report.origin !== held.origin) return 'unknown';
    return report.snapshot.covers(held.snapshot) ? 'same' : 'newer';
  }

  /** Gives nothing if the cache has to be passed by. It follows only the standby, as each change of server would empty it. */
  #readChanges(requests: readonly LoadRequest[]): Promise<ChangeReport | undefined> {
    const { database, replica, catalogs } = this.#store;
    const since = this.#position;
    const from = (session: Session): Promise<ChangeReport | undefined> =>
      readChanges(session, catalogs, since, requests);
    return replica ? this.#inTime(replica.tryStandby(from)).catch(() => undefined) : this.#inTime(from(database));
  }

  #inTime<Result>(work: Promise<Result>): Promise<Result> {
    return inTime(work, this.#timeoutMs, this.#tooSlow);
  }

  #count(hits: number, misses: number): void {
    this.#hits += hits;
    this.#misses += misses;
    const { evictions, invalidations } = this.#cache;
    if (channels.cache.hasSubscribers) {
      channels.cache.publish({
        schema: this.schema,
        hits,
        misses,
        evictions: evictions - this.#counted.evictions,
        invalidations: invalidations - this.#counted.invalidations,
        bytes: this.#cache.size.bytes,
      });
    }
    this.#counted.evictions = evictions;
    this.#counted.invalidations = invalidations;
  }
}
