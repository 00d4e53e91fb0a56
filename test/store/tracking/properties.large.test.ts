import fc from 'fast-check';
import { authority, every, everyone, objectIdentity, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { range } from '../../harness/fixtures.js';
import { PLANS, withPlan } from '../../harness/plans.js';
import { aclsIn, actingOn, findingsOf, makeDrive, POLICIES, tablesSql, test } from '../../harness/tracking.js';
import { isGranted } from '../../oracle/decide.js';

// Each statement runs on the tracked tables, and on untracked twins which say what should have come of it. A row keeps
// its `title` for life, so the model holds entries by that.

const SEED = Number(process.env.SEED ?? 20261224);
const STEPS = Number(process.env.STEPS ?? 60);
const TYPES = { folder: 'Folder', document: 'Document' };
const PARENT = { folder: 'parent_id', document: 'folder_id' };
const ROLES = { viewer: [1], editor: ['viewer', 2], manager: ['editor', 4, 8, 16] };
const CALLERS = [{ name: 'ana' }, { name: 'bo', authorities: ['STAFF'] }, { name: 'cy', level: 'anonymous' }];
const SIDS = [principal('ana'), principal('bo'), authority('STAFF'), everyone()];

const SPELLINGS = {
  integer: (n) => `${n}`,
  uuid: (n) => `0b6f7a52-0000-4000-8000-00000000000${n}`,
  text: (n) => (n % 2 ? `é ${n}` : `0B6F7A52-0000-4000-8000-00000000000${n}`),
};
const keys = (action) =>
  Object.entries(PARENT)
    .map(([table, column]) => `alter table ~.${table} add foreign key (${column}) references ~.folder ${action};`)
    .join('');
const partitions = range(3)
  .map((n) => `create table ~.part_${n} partition of ~.document for values with (modulus 3, remainder ${n - 1});`)
  .join('');

const SHAPES = [
  ['integer ids and no keys', 'integer', tablesSql()],
  ['UUIDs and cascading keys', 'uuid', tablesSql({ id: 'uuid' }) + keys('on delete cascade on update cascade')],
  [
    'text ids and keys that set null',
    'text',
    tablesSql({ id: 'text' }) + keys('on delete set null on update set null'),
  ],
  ['partitions', 'integer', tablesSql({ id: 'bigint', rest: 'partition by hash (id)' }) + partitions],
];

function steps(idType) {
  const id = fc.integer({ min: 1, max: 7 }).map((n) => `'${SPELLINGS[idType](n)}'::${idType}`);
  const parent = fc.oneof({ arbitrary: id, weight: 2 }, fc.constant(`null::${idType}`));
  const owner = fc.constantFrom("'ana'", "'bo'", "'cy'", 'null');
  const some = fc.uniqueArray(id, { minLength: 1, maxLength: 3 });
  const values = fc
    .uniqueArray(fc.tuple(id, parent, owner), { minLength: 1, maxLength: 4, selector: ([each]) => each })
    .map((rows) => `(values ${rows.map((row, index) => `(${row}, 'row @ ${index}')`)}) v (id, parent, owner, title)`);

  const statement = fc.constantFrom('folder', 'document').chain((name) => {
    const [table, column] = [`~.${name}`, PARENT[name]];
    const insert = `insert into ${table} (id, ${column}, owner, title)`;
    const change = fc.oneof(
      parent.map((value) => `${column} = ${value}`),
      owner.map((value) => `owner = ${value}`),
      ...(name === 'folder' ? [fc.boolean().map((value) => `inherits = ${value}`)] : []),
    );
    const often = (arbitrary) => ({ arbitrary, weight: 3 });
    return fc.oneof(
      often(values.map((rows) => `${insert} select * from ${rows} on conflict do nothing`)),
      often(
        values.map(
          (rows) => `${insert} select * from ${rows} on conflict (id) do update set ${column} = excluded.${column}`,
        ),
      ),
      often(fc.tuple(change, some).map(([set, ids]) => `update ${table} set ${set} where id in (${ids})`)),
      often(
        fc.tuple(id, id, change).map(([to, from, set]) => `update ${table} set id = ${to}, ${set} where id = ${from}`),
      ),
      fc
        .constantFrom('min', 'max')
        .map((end) => `update ${table} set ${column} = (select ${end}(id::text)::${idType} from ~.folder)`),
      some.map((ids) => `delete from ${table} where id in (${ids})`),
      id.map(
        (one) => `with gone as (delete from ${table} where id = ${one} returning *)
                       ${insert} select id, ${column}, owner, 'row @' from gone`,
      ),
      fc
        .tuple(id, id)
        .map(
          ([to, from]) =>
            `merge into ${table} using (select) one on id = ${from} when matched then update set id = ${to}`,
        ),
      values.map(
        (rows) => `merge into ${table} t using ${rows} on t.id = v.id when matched and v.owner is null then delete
                            when matched then update set owner = v.owner when not matched then insert (id, ${column}, title) values (v.id, v.parent, v.title)`,
      ),
      fc
        .integer({ min: 0, max: 3 })
        .map((n) => (n ? `update ${table} set title = title` : `truncate ${table} cascade`)),
    );
  });
  const entry = fc.record({
    table: fc.constantFrom('folder', 'document'),
    pick: fc.nat(30),
    sid: fc.constantFrom(...SIDS),
    mask: fc.constantFrom(1, 1, 2),
    action: fc.constantFrom('grant', 'grant', 'deny', 'revoke'),
  });
  return fc.tuple(statement, fc.array(entry, { maxLength: 2 }), fc.constantFrom(...CALLERS));
}

/** Under foreign keys few random inserts succeed, so now and then some folders are put back. */
const refill = (idType) =>
  `insert into ~.folder (id, title) values ${range(5).map((n) => `('${SPELLINGS[idType](n)}', 'row @ ${n}')`)} on conflict do nothing`;

const keyOf = (table, id) => `${TYPES[table]}:${String(id).toLowerCase()}`;

async function rowsIn(world, db?, of = (text) => text) {
  const select = (table) =>
    `select '${table}' as table, id::text, ${PARENT[table]}::text as parent, owner, title, ${table === 'folder' ? 'inherits' : 'true'} as inherits from ~.${table}`;
  return world.sql(of(`${select('folder')} union all ${select('document')} order by 1, 2`), db);
}

function stateOf(rows, entries) {
  const exists = new Set(rows.map(({ table, id }) => keyOf(table, id)));
  const acls = new Map(Object.values(TYPES).map((type) => [type, { entries: entries.get(type) ?? [] }]));
  for (const { table, id, parent, owner, inherits, title } of rows) {
    acls.set(keyOf(table, id), {
      parent: exists.has(keyOf('folder', parent)) ? keyOf('folder', parent) : null,
      owner: owner && `principal:${owner}`,
      inherits,
      entries: entries.get(title) ?? [],
    });
  }
  return { acls, memberships: [], roles: ROLES, ownerHas: { Folder: ['manager'], Document: ['manager'] } };
}

function hasCycle({ acls }) {
  const isRooted = (key, depth = 0) => !key || (depth < acls.size && isRooted(acls.get(key).parent, depth + 1));
  return [...acls.keys()].some((key) => !isRooted(key));
}

function described({ acls }) {
  const objects = [...acls].filter(([key]) => key.includes(':'));
  return objects
    .map(([key, { parent, owner, inherits, entries }]) => {
      const marks = entries.map(({ sid, granting }) => ` ${granting ? '+' : '-'}${sid.replace(/^\w+:/, '')}`);
      const place = `${parent ? ` in ${parent}` : ''}${owner ? ` of ${owner.slice('principal:'.length)}` : ''}`;
      return [`${key}${place}${inherits ? '' : ' closed'}`, ...new Set(marks.sort())].join('');
    })
    .sort();
}

test.for(SHAPES)(
  'with %s, the ACLs equal the columns, and check, where and row security the model',
  async ([, idType, tables], { world, db, appRole }) => {
    const rowSecurity = { ...POLICIES, update: 'editor' };
    const acl = await makeDrive(world, tables, { folder: { rowSecurity }, document: { rowSecurity } });
    const as = actingOn(world, acl, await appRole());
    const twinSchema = world.anotherSchema();
    const onTwins = (text) => text.replaceAll('~.', `${twinSchema}.`);
    await world.sql(`create schema ${twinSchema}; ${onTwins(tables)}`);
    const listers = [acl, ...Object.values(PLANS).map((plan) => withPlan(world, plan))];
    const entries = new Map();
    const seen = { cycles: 0, granted: 0, refused: 0 };

    for (const [step, [template, edits, caller]] of fc
      .sample(steps(idType), { seed: SEED, numRuns: STEPS })
      .entries()) {
      const statement = (step % 10 === 0 ? refill(idType) : template).replaceAll('@', `${step}`);
      const codeOf = (work) => work.then(() => undefined).catch(({ code }) => code);
      const trial = await db.startTransaction().execute();
      let expected = await codeOf(world.sql(onTwins(statement), trial));
      if (!expected && hasCycle(stateOf(await rowsIn(world, trial, onTwins), entries))) expected = 'KA003';
      await (expected ? trial.rollback() : trial.commit()).execute();
      expect(await codeOf(world.sql(statement)), statement).toBe(expected);
      seen.cycles += Number(expected === 'KA003');

      const rows = await rowsIn(world, db, onTwins);
      for (const { table, pick, sid, mask, action } of edits) {
        const ofTable = rows.filter((row) => row.table === table);
        const row = pick > 1 ? ofTable[pick % ofTable.length] : undefined;
        const [holder, name] = [row?.title ?? TYPES[table], `${sid.kind}:${sid.name}`];
        // Entries on every(type) decide so much that they are kept rare.
        if (!row && action !== 'revoke' && pick !== 0) continue;
        await acl.repository[action](row ? objectIdentity(TYPES[table], row.id) : every(TYPES[table]), sid, mask);
        const others = (entries.get(holder) ?? []).filter((each) => each.sid !== name || each.mask !== mask);
        entries.set(
          holder,
          action === 'revoke' ? others : [...others, { sid: name, mask, granting: action === 'grant' }],
        );
      }
      const state = stateOf(rows, entries);
      const sorted = (text) => text.replace(/( [+-]\S+)+$/, (marks) => marks.split(/(?= )/).sort().join(''));
      expect((await aclsIn(world)).map(sorted), statement).toEqual(described(state));

      const table = step % 3 ? 'document' : 'folder';
      const type = TYPES[table];
      const all = rows.filter((row) => row.table === table).map(({ id }) => id);
      const allowed = (check) =>
        all.filter((id) => isGranted('bitwise', state, caller, keyOf(table, id), check)).sort();
      const idsOf = (found) => found.map(({ id }) => `${id}`).sort();
      const list = async (lister) => {
        const condition = await lister.where(caller, 'read', { type });
        return idsOf(await db.withSchema(world.schema).selectFrom(table).select('id').where(condition).execute());
      };
      // The pause takes a policy to its second way of deciding, or its third.
      const pause = [0, 0, 0.003, 0.003, 0.003, 0.025][step % 7] ?? 0;
      const paused = `${pause ? 'pg_sleep' : ''}(${pause} + 0 * length(title)) is not null`;
      const [checked, listed, shown, editable] = await Promise.all([
        acl.filter(caller, all, 'read', { type }),
        Promise.all(listers.map(list)),
        as(caller, `select id from ~.${table} where ${paused}`),
        as(caller, `select id from ~.${table} where ${paused} for update`),
      ]);
      for (const answer of [checked.sort(), ...listed, idsOf(shown)]) expect(answer, statement).toEqual(allowed(1));
      expect(idsOf(editable), statement).toEqual(allowed('editor'));
      seen.granted += checked.length;
      seen.refused += all.length - checked.length;
    }
    expect(await findingsOf(acl)).toEqual({});
    expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(0);
  },
);
