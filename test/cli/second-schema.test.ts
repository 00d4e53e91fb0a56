import { expect } from 'vitest';
import { test } from '../harness/own-database.js';
import { useCommand } from './command.js';

const { command } = useCommand();

test('migrate warns when a forgotten --schema makes a second set of tables', async ({ inNewDatabase }) => {
  const migrate = async ({ url }, ...flags) => {
    const { code, err } = await command(['migrate', ...flags], { DATABASE_URL: url });
    expect(code).toBe(0);
    return err.includes('AclWarning') ? err : 'no warning';
  };
  const [forgotten, meant] = [await inNewDatabase(), await inNewDatabase()];
  for (const database of [forgotten, meant]) expect(await migrate(database, '--schema', 'acls')).toBe('no warning');

  expect(await migrate(forgotten)).toMatch(/new, empty ACL tables in schema "public".*some in "acls".*--schema/);
  expect(await migrate(forgotten)).toBe('no warning');
  expect(await migrate(meant, '--schema', 'public')).toBe('no warning');
});
