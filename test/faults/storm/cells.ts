// What the storm's processes share. A cell is a few objects that hold one number, its version, in the bits of the
// permissions that its reader has on them. One loop writes each cell, so any read can be judged by when it was made.
import { authority, objectIdentity, principal } from 'kysely-acl';

const BITS = 20;
export const PERMISSIONS = Object.fromEntries(Array.from({ length: BITS }, (_, bit) => [`v${bit}`, 2 ** (bit + 5)]));

export const readerOf = (cell) => principal(`reader-${cell}`);
/** A member of all that the readers are, but denied everything on each cell. */
export const barred = { name: 'barred', authorities: ['BARRED', 'READERS'] };
export const admin = { name: 'admin' };

/** The page inherits its version from the folder. The flag is readable, through a membership, at odd versions. */
export const objectsOf = (cell) =>
  Object.fromEntries(
    ['Report', 'Folder', 'Page', 'Flag'].map((type) => [type.toLowerCase(), objectIdentity(type, cell)]),
  );
export const oddAuthority = (cell) => authority(`ODD_${cell}`);

/** Writers contend for these. Each write signs a pair, so at the end they say which were committed, and whether whole. */
export const LEDGERS = [1, 2, 3, 4, 5, 6].map((id) => [objectIdentity('Left', id), objectIdentity('Right', id)]);
export const signature = (cell, version) => `${cell}:${version}`;

/** The administrator has its right from the top, through the vault's parent and a membership. */
export const [TOP, VAULT] = [objectIdentity('Vault', 'top'), objectIdentity('Vault', 'inner')];

/** Each worker writes two cells: the even one with `apply`, the odd one in transactions of its own. */
export const WORKERS = 3;
export const CELLS = Array.from({ length: 2 * WORKERS }, (_, cell) => cell);

export const maskOf = (version) => version * 32;
export const versionOf = (names) => names.reduce((sum, name) => sum + (PERMISSIONS[name] ?? 0), 0) / 32;

/** Milliseconds on a clock that all processes share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

export function seeded(seed) {
  let state = (seed * 2_654_435_761) % 2_147_483_647 || 1;
  const below = (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

export async function populate({ repository, memberships }) {
  await repository.apply([
    ...CELLS.flatMap((cell) => {
      const { report, folder, page, flag } = objectsOf(cell);
      return [
        { action: 'create', object: report },
        { action: 'grant', object: folder, sid: authority('READERS'), permissions: 'read' },
        { action: 'create', object: page, parent: folder },
        { action: 'deny', object: page, sid: authority('BARRED'), permissions: 'read' },
        { action: 'grant', object: flag, sid: oddAuthority(cell), permissions: 'read' },
      ];
    }),
    ...LEDGERS.flat().map((object) => ({ action: 'create', object })),
    { action: 'grant', object: TOP, sid: authority('KEEPERS'), permissions: 'admin' },
    { action: 'create', object: VAULT, parent: TOP },
  ]);
  await memberships.add(principal(admin.name), 'KEEPERS');
  for (const cell of CELLS) await memberships.add(readerOf(cell), 'READERS');
}
