import assert from 'node:assert/strict';
import { AbilityBuilder, createMongoAbility, subject } from '@casl/ability';
import { newEnforcer, newModelFromString } from 'casbin';
import { sql } from 'kysely';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { type } from './queries.js';
import { compare } from './timing.js';
import type { Workload } from './workload.js';

// Both peers hold their rules in memory, so each gets a slice of the workload, and is compared with a bounded cache.

const ACL_WITH_DENIALS = `
[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act, eft
[policy_effect]
e = some(where (p.eft == allow)) && !some(where (p.eft == deny))
[matchers]
m = r.sub == p.sub && r.obj == p.obj && r.act == p.act`;

export async function* peers(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  yield againstCasl(workload);
  yield againstCasbin(workload);
}

async function againstCasl(workload: Workload): Promise<Figure> {
  const acl = workload.open({ cache: { maxStalenessMs: 1000 } });
  const caller = { name: 'nobody', authorities: ['ROLE_STAFF'] };
  const { rows } = await sql<{ id: number; open: boolean }>`
    select document.object_id_identity::integer as id, leaf.entries_inheriting and middle.parent_object % 10 <> 0 as open
    from acl_object_identity document
    join acl_object_identity leaf on leaf.id = document.parent_object
    join acl_object_identity middle on middle.id = leaf.parent_object
    where document.object_id_class = 2 and document.id % 7 = 0`.execute(workload.db);
  const [open, closed] = [true, false].map((side) => rows.filter((row) => row.open === side).slice(0, 1000));
  const { can, build } = new AbilityBuilder(createMongoAbility);
  can('read', type, { id: { $in: open?.map(({ id }) => id) ?? [] } });
  const ability = build();

  const documents = [...(open ?? []), ...(closed ?? [])].map(({ id }) => subject(type, { id }));
  assert.deepEqual(
    await acl.filter(caller, documents, 'read', { type }),
    documents.filter((each) => ability.can('read', each)),
  );
  const [ours, casl] = await compare([
    async () => {
      for (const { id } of documents) await acl.hasPermission(caller, id, type, 'read');
    },
    () => {
      for (const each of documents) ability.can('read', each);
    },
  ]);
  return ratio('A cached check, against CASL with 1,000 ids', ours / documents.length, casl / documents.length, 1);
}

async function againstCasbin(workload: Workload): Promise<Figure> {
  const acl = workload.open({ cache: { maxStalenessMs: 1000 } });
  const { rows } = await sql<{ name: string; id: string; granting: boolean }>`
    select s.sid as name, o.object_id_identity as id, e.granting
    from acl_entry e join acl_sid s on s.id = e.sid join acl_object_identity o on o.id = e.acl_object_identity
    where o.object_id_class = 2
    order by o.id, e.ace_order
    limit 10000`.execute(workload.db);
  const enforcer = await newEnforcer(newModelFromString(ACL_WITH_DENIALS));
  await enforcer.addPolicies(rows.map(({ name, id, granting }) => [name, id, 'read', granting ? 'allow' : 'deny']));

  const asked = rows.filter((_, i) => i % 999 === 99).flatMap((row) => [row, { ...row, name: 'user-7' }]);
  for (const { name, id } of asked) {
    assert.equal(await acl.hasPermission({ name }, id, type, 'read'), enforcer.enforceSync(name, id, 'read'));
  }
  const [ours, casbin] = await compare(
    [
      async () => {
        for (const { name, id } of asked) await acl.hasPermission({ name }, id, type, 'read');
      },
      () => {
        for (const { name, id } of asked) enforcer.enforceSync(name, id, 'read');
      },
    ],
    { rounds: 5 },
  );
  return ratio('A cached check, against casbin with 10,000 entries', ours / asked.length, casbin / asked.length, 0.001);
}
