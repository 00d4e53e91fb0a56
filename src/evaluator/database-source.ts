import type { Session } from '../store/connection/session.js';
import { load } from '../store/reading/load.js';
import type { CatalogSource } from '../store/schema/settings.js';
import { readerOf, type Store } from '../store/store.js';
import { batching } from './batching.js';
import { type AclSource, type Inquiry, settle } from './inquiry.js';

/** Answers each batch of inquiries from one statement, and remembers nothing. */
export function databaseSource(store: Store): AclSource {
  const schema = store.database.schemaName;
  return { schema, ask: batching(store, (inquiries) => answerFrom(readerOf(store), store.catalogs, inquiries)) };
}

export async function answerFrom(
  session: Session,
  catalogs: CatalogSource,
  inquiries: readonly Inquiry[],
): Promise<unknown[]> {
  const loaded = await load(session, catalogs, inquiries);
  const { catalog } = loaded;
  return inquiries.map(({ caller, objects, judge }) =>
    settle(() => {
      const subject = loaded.sids.subjectOf(caller);
      return judge({ catalog, subject, acls: loaded.chainsOf(objects, subject) });
    }),
  );
}
