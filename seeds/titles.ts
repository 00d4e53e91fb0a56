import type { Kysely } from 'kysely';
import type { ObjectIdentity } from 'kysely-acl';
import { document, folder, type Tables } from './seed.js';

type Thing = ObjectIdentity<'Folder' | 'Document'>;

interface Titles {
  label(objects: Thing[]): Promise<(string | undefined)[]>;
  find(text: string): Promise<Thing[]>;
}

/** The console's `label` and `find` for the demo, whose tables are small enough to read whole. */
export function titlesIn(db: Kysely<Tables>): Titles {
  const readAll = async (): Promise<{ object: Thing; title: string }[]> => {
    const folders = await db.selectFrom('folder').selectAll().execute();
    const documents = await db.selectFrom('document').selectAll().execute();
    return [
      ...folders.map(({ id, name }) => ({ object: folder(id), title: name })),
      ...documents.map(({ id, title }) => ({ object: document(id), title })),
    ];
  };
  return {
    async label(objects) {
      const titles = new Map((await readAll()).map(({ object, title }) => [String(object), title]));
      return objects.map((object) => titles.get(String(object)));
    },
    async find(text) {
      const matching = (await readAll()).filter(({ title }) => title.toLowerCase().includes(text.toLowerCase()));
      return matching.map(({ object }) => object);
    },
  };
}
