import { readFileSync } from 'node:fs';
import { root } from './root.js';

/** The grants that the manual asks for, for these two roles and this schema. */
export function manualGrants(schema, reader, writer) {
  const manual = readFileSync(`${root}docs/reference/operations.md`, 'utf8');
  const grants = /^```sql\n(.*?)^```/ms.exec(manual.slice(manual.indexOf('## Database roles')))[1];
  const names = { app_reader: reader, app_writer: writer, acls: schema };
  return grants.replace(/\b(app_reader|app_writer|acls)\b/g, (name) => names[name]);
}
