import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { range, test } from '../harness/fixtures.js';
import {
  anyChange,
  anyMemberships,
  anyQuestions,
  anyTree,
  fromExpiry,
  fromSid,
  KEYS,
  SEED,
  SEMANTICS,
  toChange,
  toObject,
} from '../oracle/arbitraries.js';
import { bitsOf, isGranted, sidsOf, walks } from '../oracle/decide.js';
import { populate } from '../oracle/populate.js';
import { write } from '../oracle/write.js';

const MASKS = { read: 1, write: 2, create: 4, delete: 8, administration: 16, top: 2 ** 31 };
const objects = KEYS.map(toObject);
/** A single check with over 32 names is loaded in a way of its own. */
const MANY_AUTHORITIES = range(33).map((n) => `extra-${n}`);

describe.each(SEMANTICS)('under %s semantics', (semantics) => {
  const options = { semantics, sharedWithSpring: false, permissions: { top: MASKS.top } };

  async function expectSameAnswers(acl, state, questions) {
    for (const [caller, check] of questions) {
      const expected = KEYS.map((key) => isGranted(semantics, state, caller, key, check));
      expect(await acl.filter(caller, objects, check)).toEqual(objects.filter((_, index) => expected[index]));
    }
  }

  function expectTrueFinding(state, caller, key, { permissions, entry, object, path, via }) {
    const masks = permissions.map((permission) => MASKS[permission] ?? permission);
    const { granted, at } = walks[semantics](state, sidsOf(state, caller), key, masks);
    expect([entry?.granting ?? false, object?.toString()]).toEqual([granted, at]);
    expect(path.map(String)).toEqual(path.map((_, i) => (i === 0 ? key : state.acls.get(`${path[i - 1]}`).parent)));
    if (!entry) return;
    expect(`${path.at(-1)}`).toBe(at);
    const mask = semantics === 'spring' ? entry.mask : masks[0];
    const { granting, expiresAt } = entry;
    expect(state.acls.get(at).entries).toContainEqual({
      sid: fromSid(entry.sid),
      mask,
      granting,
      expiry: fromExpiry(expiresAt),
    });
    expect(sidsOf({ memberships: [] }, caller)).toContain(fromSid(via[0]));
    expect(via.at(-1)).toEqual(entry.sid);
    for (let i = 1; i < via.length; i++) expect(state.memberships).toContainEqual([fromSid(via[i - 1]), via[i].name]);
  }

  test('checks, filters, permissionsOf and explanations equal the model on random trees', async ({ world }) => {
    const acl = await world.migrated(options);
    const seen = new Set();
    const property = fc.asyncProperty(anyTree, anyMemberships, anyQuestions, async (tree, memberships, questions) => {
      const state = await populate(world, acl, semantics, tree, memberships);
      await expectSameAnswers(acl, state, questions);
      for (const [caller, check] of questions) {
        const held = (key) =>
          Object.keys(MASKS).filter((n) => isGranted(semantics, state, caller, key, { anyOf: [MASKS[n]] }));
        expect(await acl.permissionsOf(caller, objects)).toEqual(KEYS.map(held));

        const crowded = { ...caller, authorities: [...caller.authorities, ...MANY_AUTHORITIES] };
        const explanations = await Promise.all(objects.map((object) => acl.explain(caller, object, check)));
        for (const [index, key] of KEYS.entries()) {
          const expected = isGranted(semantics, state, caller, key, check);
          expect(await acl.hasPermission(caller, objects[index], check)).toBe(expected);
          expect(await acl.hasPermission(crowded, objects[index], check)).toBe(expected);
          expect(explanations[index].granted).toBe(expected);
          for (const finding of explanations[index].findings) expectTrueFinding(state, caller, key, finding);
          seen.add(explanations[index].reason);
        }
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: 40 });
    expect([...seen].sort()).toEqual(['denied', 'granted', 'no-acl', 'no-entry']);
  });

  test('random writes, alone and in batches, leave what the model says, or nothing if refused', async ({ world }) => {
    const acl = await world.migrated(options);
    const batches = fc.array(fc.array(anyChange, { minLength: 1, maxLength: 4 }), { maxLength: 12, size: 'max' });
    const flatten = (entries) =>
      entries
        .flatMap((e) =>
          (semantics === 'bitwise' ? bitsOf(e.mask) : [e.mask]).map((m) => `${e.sid} ${m} ${e.granting} ${e.expiry}`),
        )
        .filter((line, index, all) => !line.endsWith('past') && all.indexOf(line) === index)
        .sort();

    const property = fc.asyncProperty(
      anyTree,
      anyMemberships,
      batches,
      anyQuestions,
      async (tree, members, all, questions) => {
        let state = await populate(world, acl, semantics, tree, members);
        for (const batch of all) {
          const next = structuredClone(state);
          const refusal = batch.reduce((code, change) => code ?? write(semantics, next, change), undefined);
          expect(await acl.repository.apply(batch.map(toChange)).catch(({ code }) => code)).toBe(refusal);
          if (!refusal) state = next;
        }
        for (const key of KEYS) {
          const [read, model] = [await acl.repository.read(toObject(key)), state.acls.get(key)];
          const entries = read?.entries.map((e) => ({ ...e, sid: fromSid(e.sid), expiry: fromExpiry(e.expiresAt) }));
          expect(
            read && {
              ...read,
              parent: read.parent && `${read.parent}`,
              owner: fromSid(read.owner),
              entries: flatten(entries),
            },
          ).toEqual(model && { ...model, entries: flatten(model.entries) });
        }
        await expectSameAnswers(acl, state, questions);
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 40 });
  });
});
