import DataLoader from 'dataloader';
import { load } from '../store/load.js';
import type { Store } from '../store/store.js';
import { type AclSource, type Inquiry, settle } from './inquiry.js';

/** Answers the inquiries of one tick from one statement, and remembers nothing. */
export function databaseSource({ database, catalogs }: Store): AclSource {
  const loader = new DataLoader<Inquiry, unknown>(
    async (inquiries) => {
      const loaded = await load(database, inquiries);
      const catalog = catalogs.from(loaded.settings);
      return inquiries.map(({ caller, objects, judge }) =>
        settle(() =>
          judge({
            catalog,
            subject: loaded.sids.subjectOf(caller),
            acls: objects.map((object) => loaded.find(object)),
          }),
        ),
      );
    },
    { cache: false },
  );
  return { ask: <Answer>(inquiry: Inquiry<Answer>) => loader.load(inquiry) as Promise<Answer> };
}
