import { entriesOf, isSidChange, sidOf } from '../../model/editing/check-change.js';
import type { Draft } from '../../model/editing/draft.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { union } from '../../model/permission.js';
import { AclError } from '../../support/errors.js';
import { parseJsonRows } from '../connection/session.js';
import type { Store } from '../store.js';
import { requireIdFits } from './classes.js';
import type { DraftRequest } from './draft-request.js';
import { type DraftRows, openDraft, readDraft } from './read-draft.js';
import { differenceOf, newAcls, saveDraft } from './save-draft.js';
import { requireAvailable } from './sharing-gate.js';
import { checkTermsForSpring, requireNoOddUuids, requireSpringCanRead } from './spring.js';
import { adoptEarly, isAdopting } from './tracked.js';
import { noteStart, type Write, type WriteRules, writeAtomically } from './write.js';

/** Thrown to roll back locks that were taken too early. */
class NeedsPreparing extends AclError {
  constructor() {
    super('INVALID_ARGUMENT', 'This write has to be prepared first.');
  }
}

/** Makes changes to objects as one step of a write. */
export async function changeObjects(write: Write, request: DraftRequest): Promise<void> {
  await adoptEarly(write, request.changes);
  await saveDraft(write, editDraft(write, request, await openDraft(write, request)), undefined);
}

/**
 * Makes changes to objects as a whole write, whose first statement takes all its locks. It does nothing, and gives false,
 * if something has to come before those: the recording of a new permission, or the adoption of a tracked row.
 */
export async function changeObjectsAlone(store: Store, request: DraftRequest): Promise<boolean> {
  const { catalogs } = store;
  const needsPreparing = (): boolean =>
    catalogs.hasUnrecorded || (catalogs.last !== undefined && isAdopting(catalogs.last));
  if (needsPreparing()) return false;
  const author = request.caller?.name ?? store.author;

  const guessFrom = (previewed: string): string | undefined => {
    const [rows] = parseJsonRows<Preview>([previewed]) as [Preview];
    const rules = { store, catalog: catalogs.from(rows.settings), now: rows.now };
    return needsPreparing() ? undefined : guess(rules, request, rows, author);
  };
  try {
    await writeAtomically(
      store,
      async (session, isJoined, previewed) => {
        const opened = await openDraft(session, request, previewed && guessFrom(previewed));
        const { start } = opened;
        noteStart(store, start, isJoined);
        if (opened.isSaved) return;
        const rules = { store, catalog: catalogs.from(start.settings), now: start.now };
        if (needsPreparing()) throw new NeedsPreparing();
        await saveDraft(session, editDraft(rules, request, opened), author);
      },
      // Only on a schema that is known to have the function, since naming a missing one would fail an open transaction.
      catalogs.last && previewOf(store, request),
    );
    return true;
  } catch (error) {
    if (error instanceof NeedsPreparing) return false;
    throw error;
  }
}

/** Holds the changes to every rule, and makes them in a draft of the rows. */
function editDraft(rules: WriteRules, request: DraftRequest, rows: DraftRows): Draft {
  const { catalog } = rules;
  const { changes, targets } = request;
  for (const change of changes) requireAvailable(catalog, change);
  if (catalog.semantics === 'spring') {
    for (const { permissions, expiresAt } of changes.flatMap(entriesOf)) {
      checkTermsForSpring(rules, union(permissions.map((permission) => catalog.maskOf(permission))), expiresAt);
    }
    for (const { name } of request.storedSids) requireSpringCanRead(rules, name);
    for (const type of rows.newClasses ?? []) requireSpringCanRead(rules, type);
  }

  const { draft, guard } = readDraft(rules, request, rows);
  const oddIds = rows.oddUuids?.map(([place, id]) => [draft.aclOf(targets[place - 1] as ObjectIdentity), id] as const);
  requireNoOddUuids(rules, changes, draft, new Map(oddIds));
  draft.apply(changes, guard);
  const javaTypes = new Map(request.classes.map((type, index) => [type, rows.javaTypes?.[index] ?? undefined]));
  for (const { object } of newAcls(draft)) requireIdFits(rules, object, javaTypes.get(object.type), rows.hasNumericIds);
  return draft;
}

// A write on a pool has to ask whether a transaction is open. For a single edit of entries, that statement also reads the
// rows without locks. The draft is made from those, and goes along as a guess with the statement that locks them.

/** The result of `acl_preview_draft`. */
type Preview = DraftRows & { readonly settings: string | null };

function previewOf({ database }: Store, { changes, caller }: DraftRequest): (() => string) | undefined {
  const [change] = changes;
  if (caller || changes.length !== 1 || !change || !isSidChange(change)) return undefined;
  const { type, id } = change.object;
  return () => {
    const hex = Buffer.from(JSON.stringify({ type, id, ...sidOf(change) })).toString('hex');
    return `${database.schema}.acl_preview_draft('${hex}')`;
  };
}

function guess(
  rules: WriteRules,
  request: DraftRequest,
  rows: Preview,
  author: string | undefined,
): string | undefined {
  const { settings, targets, entries, sids } = rows;
  try {
    const draft = editDraft(rules, request, { ...rows, sids: [sids?.[0] ?? 'new'] });
    return JSON.stringify({ settings, targets, entries, difference: differenceOf(draft, author, true) });
  } catch (error) {
    // A refusal counts only if the locked rows lead to it too.
    if (error instanceof AclError) return undefined;
    throw error;
  }
}
