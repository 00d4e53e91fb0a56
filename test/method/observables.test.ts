import { Transform } from 'node:stream';
import { createSecurity } from 'kysely-acl';
import * as rx from 'rxjs';
import { describe, expect, test } from 'vitest';
import { admin, user } from '../harness/rules.js';
import { collectWarnings } from '../harness/warnings.js';

const security = createSecurity();
const secret = security.secure(async () => 'secret', { rolesAllowed: 'ADMIN' });
const whoAmI = () => security.currentCaller()?.name;
const preAuthorize = 'isAuthenticated()';

const PIPELINES = {
  mergeMap: (events) => events.pipe(rx.mergeMap(secret)),
  'merge, which hides its sources': (events) => rx.merge(rx.NEVER, events.pipe(rx.concatMap(secret))),
  defer: (events) => rx.defer(() => events.pipe(rx.switchMap(secret))),
  'an inner Observable': (events) => rx.of(1).pipe(rx.mergeMap(() => events.pipe(rx.mergeMap(secret)))),
  'a delay': (events) => events.pipe(rx.delay(1), rx.mergeMap(secret)),
  share: (events) => events.pipe(rx.mergeMap(secret), rx.share()),
  'a subscription of its own': (events) =>
    new rx.Observable((out) => events.subscribe(() => rx.from(secret()).subscribe(out))),
};

describe.each([
  ['an async method', (make) => async () => make()],
  ['a plain method', (make) => () => make()],
])('an Observable from %s', (_, methodOf) => {
  test.for(Object.keys(PIPELINES))('keeps its caller, whoever emits: %s', async (name) => {
    collectWarnings();
    const firstEvent = async (subscriber, emitter) => {
      const events = new rx.Subject();
      const method = methodOf(() => PIPELINES[name](events));
      const stream = await security.runAs(subscriber, security.secure(method, { preAuthorize }));
      const first = security.runAs(emitter, () => rx.firstValueFrom(stream));
      security.runAs(emitter, () => events.next(1));
      return first.catch(({ code }) => code);
    };
    expect([await firstEvent(user, admin), await firstEvent(admin, user)]).toEqual(['ACCESS_DENIED', 'secret']);
  });
});

test('an observer runs as whoever subscribed it, and unsubscribing reaches the source', async () => {
  const events = new rx.Subject();
  const watch = security.secure(async () => events.pipe(rx.map(whoAmI)), { preAuthorize });
  const stream = await security.runAs(user, watch);
  const seen = [];
  const subscription = security.runAs({ name: 'cy' }, () => stream.subscribe((name) => seen.push(name, whoAmI())));
  security.runAs(admin, () => events.next(1));
  subscription.unsubscribe();
  expect([seen, events.observed]).toEqual([['bo', 'cy'], false]);
});

test('an Observable that no secured method returned is left alone', async () => {
  await security.runAs(
    user,
    security.secure(async () => rx.EMPTY, { preAuthorize }),
  );
  const events = new rx.Subject();
  const first = security.runAs(user, () => rx.firstValueFrom(events.pipe(rx.map(whoAmI))));
  security.runAs(admin, () => events.next(1));
  expect(await first).toBe('root');
});

test('a Node transform keeps its caller, whoever writes to it', async () => {
  const make = async () => new Transform({ objectMode: true, transform: (_, __, done) => done(null, whoAmI()) });
  const stream = await security.runAs(user, security.secure(make, { preAuthorize }));
  security.runAs(admin, () => stream.end(1));
  expect(await stream.toArray()).toEqual(['bo']);
});
