import fc from 'fast-check';
import { expect } from 'vitest';
import { range, test } from '../harness/fixtures.js';
import { fromExpiry, fromObject, fromSid, runs, toObject } from '../oracle/arbitraries.js';
import { chainOf, entriesOf, isLive, isTypeWide, PUBLIC, sidsOf, walks } from '../oracle/decide.js';
import { anyQuestions, anyScene, anyStep, MASKS, TARGETS } from '../oracle/sharing-arbitraries.js';
import { Twin } from '../oracle/twin.js';

const objects = TARGETS.map(toObject);
/** A single check with over 32 names is loaded in a way of its own. */
const MANY_AUTHORITIES = range(33).map((n) => `extra-${n}`);

function expectTrueFinding(state, caller, key, { permissions, entry, source, object, path, via }) {
  const bit = MASKS[permissions[0]];
  const { granted, at } = walks.bitwise(state, sidsOf(state, caller), key, [bit]);
  expect([entry?.granting ?? false, fromObject(object)]).toEqual([granted, at]);
  if (!entry) return;

  const chain = chainOf(state, key);
  expect(path.map(fromObject)).toEqual(isTypeWide(at) ? [at] : chain.slice(0, chain.indexOf(at) + 1));
  const covering = entriesOf(state, at).filter(({ mask }) => mask & bit);
  expect(covering.map((e) => [e.sid, e.role, e.granting, e.expiry, e.owned ? 'owner' : 'entry'])).toContainEqual([
    fromSid(entry.sid),
    entry.role,
    granted,
    fromExpiry(entry.expiresAt),
    source,
  ]);
  expect(entry.permissions).toContain(permissions[0]);

  expect(sidsOf({ memberships: [] }, caller)).toContain(fromSid(via[0]));
  expect(via.at(-1)).toEqual(entry.sid);
  const live = state.memberships.filter(([, , expiry]) => isLive(state, expiry)).map((each) => each.slice(0, 2));
  for (let i = 1; i < via.length; i++) expect(live).toContainEqual([fromSid(via[i - 1]), via[i].name]);
}

function kindsOf({ entry, source, object }) {
  const kinds = {
    role: entry?.role,
    owner: source === 'owner',
    every: object?.every,
    public: PUBLIC.includes(fromSid(entry?.sid)),
  };
  return Object.keys(kinds).filter((kind) => kinds[kind]);
}

test('with sharing, checks, filters, permissionsOf and explanations equal the model', async ({ world }) => {
  const twin = await Twin.open(world);
  const { acl } = twin;
  const seen = new Set();
  const steps = fc.array(anyStep, { maxLength: 3 });

  const property = fc.asyncProperty(anyScene, steps, anyQuestions(3), async (scene, all, questions) => {
    await twin.reset(scene);
    for (const step of all) await twin.apply([step]);
    const answersTo = ([caller, check]) => TARGETS.map((key) => twin.may(caller, key, check));
    const askAll = ([caller, check]) => Promise.all(objects.map((object) => acl.hasPermission(caller, object, check)));
    expect(await Promise.all(questions.map(askAll))).toEqual(questions.map(answersTo));

    for (const [caller, check] of questions) {
      const expected = answersTo([caller, check]);
      const alone = [];
      for (const object of objects) alone.push(await acl.hasPermission(caller, object, check));
      expect(alone).toEqual(expected);
      const crowded = { ...caller, authorities: [...MANY_AUTHORITIES, ...caller.authorities] };
      expect(await askAll([crowded, check])).toEqual(expected);
      for (const [index, object] of objects.entries())
        expect(await acl.hasPermission(crowded, object, check)).toBe(expected[index]);
      expect(await acl.filter(caller, objects, check)).toEqual(objects.filter((_, index) => expected[index]));

      const held = (key) => Object.keys(MASKS).filter((name) => twin.may(caller, key, MASKS[name]));
      expect(await acl.permissionsOf(caller, objects)).toEqual(TARGETS.map(held));
      const authorities = sidsOf(twin.state, caller).filter(
        (sid) => sid.startsWith('authority:') && !PUBLIC.includes(sid),
      );
      expect((await acl.authoritiesOf(caller)).map((name) => `authority:${name}`)).toEqual(authorities);

      const explanations = await Promise.all(objects.map((object) => acl.explain(caller, object, check)));
      expect(explanations.map(({ granted }) => granted)).toEqual(expected);
      for (const [index, { findings, reason }] of explanations.entries()) {
        for (const finding of findings) expectTrueFinding(twin.state, caller, TARGETS[index], finding);
        for (const kind of [reason, ...findings.flatMap(kindsOf)]) seen.add(kind);
      }
    }
  });
  await fc.assert(property, runs(20));
  expect([...seen].sort()).toEqual(['denied', 'every', 'granted', 'no-acl', 'no-entry', 'owner', 'public', 'role']);
});
