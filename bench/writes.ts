import assert from 'node:assert/strict';
import { sql } from 'kysely';
import { authority, type ObjectIdentity, objectIdentity, principal } from 'kysely-acl';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { compare, type Work } from './timing.js';
import type { Workload } from './workload.js';

export async function* writes(run: Run): AsyncGenerator<Figure> {
  const workload = run.scratch('writes', Math.min(run.documents, 100_000));
  await workload.load();
  yield* hugeAcl(workload);
  yield bulk(workload);
}

async function* hugeAcl({ acl }: Workload): AsyncGenerator<Figure> {
  const [huge, small] = [objectIdentity('Board', 1), objectIdentity('Board', 2)];
  const share = (object: ObjectIdentity, count: number): Promise<void> =>
    acl.repository.apply(
      Array.from({ length: count }, (_, n) => ({
        action: 'grant',
        object,
        sid: principal(`guest-${n}`),
        permissions: 'read',
      })),
    );
  await share(huge, 100_000);
  await share(small, 2);

  const check =
    (object: ObjectIdentity): Work =>
    async () =>
      assert(await acl.hasPermission({ name: 'guest-1' }, object, 'read'));
  yield ratio('A check with 100,000 entries, against 2', ...(await compare([check(huge), check(small)])), 3);

  let n = 0;
  const grant =
    (object: ObjectIdentity): Work =>
    () =>
      acl.repository.grant(object, principal(`guest-${n++}`), 'write');
  yield ratio(
    'A grant with 100,000 entries, against a few',
    ...(await compare([grant(huge), grant(small)], { rounds: 5 })),
    3,
  );
  await acl.repository.apply([huge, small].map((object) => ({ action: 'delete', object })));
}

async function bulk({ acl, db, documents }: Workload): Promise<Figure> {
  const ids = Array.from({ length: documents }, (_, index) => index + 1);
  const rolledBack =
    (work: (trx: typeof db) => Promise<unknown>): Work =>
    async () => {
      const trx = await db.startTransaction().execute();
      await work(trx);
      await trx.rollback().execute();
    };
  const sid = authority('TEAM_1');
  const changes = ids.map((id) => ({
    action: 'grant' as const,
    object: objectIdentity('Document', id),
    sid,
    permissions: 2,
  }));
  const rowIds = ids.map((id) => 11_110 + id);
  const [applied, inserted] = await compare(
    [
      rolledBack((trx) => acl.using(trx).repository.apply(changes)),
      rolledBack((trx) =>
        sql`insert into acl_entry (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure)
            select id, 2, 10001, 2, true, false, false from unnest(${rowIds}::bigint[]) id`.execute(trx),
      ),
    ],
    { rounds: 3, sliceMs: 0 },
  );
  return ratio(`apply of ${ids.length.toLocaleString('en')} grants, against a plain insert`, applied, inserted, 3);
}
