import { authority, every, objectIdentity, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, expectCode, folder, report, test } from '../../harness/fixtures.js';

async function allPages(read, field) {
  const found = [];
  for (let after: string | null | undefined; after !== null; ) {
    const page = await read({ after, limit: 1 });
    found.push(...page[field]);
    after = page.next;
  }
  return found;
}

test('findObjects goes by the beginning of the id, in which no character is special', async ({ acl }) => {
  const ids = ['1', '10', '2', '1%', '1_x', '1\\', '1:a\nb', 'É'];
  await acl.repository.apply(
    ids.flatMap((id) => [folder(id), report(id)].map((object) => ({ action: 'create', object }))),
  );
  await acl.repository.grant(every('Report'), BO, 'read');
  const find = (search) => allPages((page) => acl.findObjects({ ...search, ...page }), 'objects');

  expect(await find({})).toEqual(ids.toSorted().flatMap((id) => [folder(id), report(id)]));
  for (const idPrefix of ['1', '1%', '1_', '1\\', '%', 'é', 'É']) {
    expect(await find({ type: 'Report', idPrefix })).toEqual(
      ids
        .filter((id) => id.startsWith(idPrefix))
        .sort()
        .map(report),
    );
  }
  expect(await find({ type: 'Unknown' })).toEqual([]);
  expect(await find({ type: 'kysely-acl:every:Report' })).toEqual([]);
});

test('findSids goes by any part of the name, in any case, with an exact match first', async ({ acl }) => {
  const sids = [...['bo', 'Bo', 'abbot', 'bob', 'cy', '50%'].map(principal), authority('TEAM_BO')];
  await acl.repository.apply(
    sids.map((sid) => ({ action: 'grant', object: objectIdentity('Report', 1), sid, permissions: 'read' })),
  );
  const find = async (kind, text) =>
    (await allPages((page) => acl.findSids({ kind, text, ...page }), 'sids')).map(({ name }) => name);

  expect(await find('principal', 'bo')).toEqual(['bo', 'Bo', 'abbot', 'bob']);
  expect(await find('principal', '%')).toEqual(['50%']);
  expect(await find('principal')).toEqual(['50%', 'Bo', 'abbot', 'bo', 'bob', 'cy']);
  expect(await acl.findSids({ kind: 'authority', text: 'bo' })).toEqual({ sids: [authority('TEAM_BO')], next: null });
});

test('a wrong search is refused by name', async ({ acl }) => {
  await expectCode(acl.findSids({ text: 'bo' }), 'INVALID_ARGUMENT', /search.kind/);
  await expectCode(acl.findSids({ kind: 'principal', text: 'a\0' }), 'INVALID_ARGUMENT', /search.text/);
  await expectCode(acl.findObjects({ idPrefix: 'x'.repeat(501) }), 'INVALID_ARGUMENT', /search.idPrefix/);
  await expectCode(acl.findObjects({ id: '1' }), 'INVALID_ARGUMENT', /spelling/);
  await expectCode(acl.findObjects({ after: 'x' }), 'INVALID_ARGUMENT', /earlier page/);
  await expectCode(acl.doctor({ limit: 0 }), 'INVALID_ARGUMENT', /options.limit/);
});
