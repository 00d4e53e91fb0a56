import assert from 'node:assert/strict';
import * as currentRelease from 'kysely-acl';
import { previousRelease } from './copies.js';
import type { Run } from './data.js';
import { type Figure, target } from './figure.js';
import { type } from './queries.js';
import { compare, scattered } from './timing.js';
import type { Workload } from './workload.js';

const DOCUMENTS = 10_000;

/** May create in the first root folder and below it. */
const author = { name: 'user-2' };
const FOLDER = 1111;

/** A write, which gives the document that it shared and the name of who may now write to it. */
type Write = () => Promise<[id: number, name: string]>;

async function writesOf(
  library: typeof currentRelease,
  { acl }: Workload,
): Promise<Record<'grant' | 'guarded', Write>> {
  const { objectIdentity, principal } = library;
  await acl.repository.grant(objectIdentity('Folder', 1), principal(author.name), 'create');
  const [nextDocument, nextUser] = [scattered(DOCUMENTS), scattered(9973)];
  let lastId = DOCUMENTS;
  return {
    async grant() {
      const [id, name] = [nextDocument(), `user-${nextUser()}`];
      await acl.repository.grant(objectIdentity(type, id), principal(name), 'write');
      return [id, name];
    },
    async guarded() {
      const [id, name] = [++lastId, `user-${nextUser()}`];
      const repository = acl.repository.as(author);
      await repository.create(objectIdentity(type, id), { parent: objectIdentity('Folder', FOLDER) });
      await repository.grant(objectIdentity(type, id), principal(name), 'write');
      return [id, name];
    },
  };
}

/** Single writes in turns with release 1.0.0. Each release writes to a small copy of its own, which is then dropped. */
export async function* grants(run: Run): AsyncGenerator<Figure> {
  const current = run.scratch('current', DOCUMENTS);
  const previous = run.scratch('previous', DOCUMENTS, previousRelease.createAcl);
  for (const each of [current, previous]) await each.load();
  const [ours, theirs] = [await writesOf(currentRelease, current), await writesOf(previousRelease, previous)];

  /** Checks what the write does, and counts its statements once it has run before. */
  async function statementsOf(workload: Workload, write: Write): Promise<number> {
    const [id, name] = await write();
    assert(await workload.acl.hasPermission({ name }, id, type, 'write'));
    assert(!(await workload.acl.hasPermission({ name: 'user-10000' }, id, type, 'write')));
    return workload.statementsOf(write);
  }
  for (const [name, kind, required] of [
    ['One grant', 'grant', 4],
    ['A guarded create and grant', 'guarded', 10],
  ] as const) {
    const [value, before] = [await statementsOf(current, ours[kind]), await statementsOf(previous, theirs[kind])];
    yield target(name, ...(await compare([ours[kind], theirs[kind]], { rounds: 25, sliceMs: 40 })), 0.5, 0.25);
    yield { name: `${name}: statements`, value, unit: '', detail: `${before} in 1.0.0`, required, isTarget: true };
  }
}
