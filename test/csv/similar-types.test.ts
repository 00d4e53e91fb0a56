import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { objectIdentity } from 'kysely-acl';
import { exportCsv, importCsv } from 'kysely-acl/csv';
import { expect, onTestFinished, vi } from 'vitest';
import { BO, bo, expectCode, report, test } from '../harness/fixtures.js';
import { ENTRIES, file, OBJECTS } from './files.js';

const grant = (type) => `"${type}",42,principal,bo,read,grant`;
const deny = (type) => `"${type}",42,principal,bo,read,deny`;
const declare = (...types) => file(OBJECTS, ...types.map((type) => `"${type}",42,,,true`));

test('types that look alike are refused, unless an objects file declares both', async ({ acl }) => {
  for (const [one, other] of [
    ['Report', 'report'],
    ['Memo', 'Memo\u00a0'],
    ['Résumé', 'Re\u0301sume\u0301'],
    ['Page', 'Page.'],
    ['Straße', 'STRASSE'],
    ['İzin', 'izin'],
    ['Ｆile', 'Fi\u200ble'],
  ]) {
    const entries = file(ENTRIES, grant(one), deny(other));
    await expectCode(importCsv(acl, [entries]), 'INVALID_FILE', /line 3: The type .* differs only .*line 2/);
    await expectCode(importCsv(acl, [entries, declare(one)]), 'INVALID_FILE', /line 3: The type/);
    await importCsv(acl, [entries, declare(one, other)]);
    const objects = [objectIdentity(one, 42), objectIdentity(other, 42)];
    expect(await acl.filter(bo, objects, 'read')).toEqual([objects[0]]);
  }
  await importCsv(acl, [file(ENTRIES, grant('Resume'), grant('Reports'))]);
});

test('a type that looks like a stored one is refused', async ({ acl }) => {
  await acl.repository.grant(report(42), BO, 'read');
  for (const faulty of [file(ENTRIES, deny('report')), declare('report'), file(OBJECTS, 'A,1,report,42,true')])
    await expectCode(importCsv(acl, [faulty]), 'INVALID_FILE', /line 2: The type "report" .* "Report" in the database/);
  await acl.repository.delete(report(42));
  await expectCode(importCsv(acl, [file(ENTRIES, deny('report'))]), 'INVALID_FILE');
});

test('a denial to a name that looks like another gives a warning, and is imported', async ({ acl }) => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emit.mockRestore());
  await acl.repository.grant(report(1), BO, 'read');
  const warningsFor = async (...rows) => {
    emit.mockClear();
    const { changed } = await importCsv(acl, [file(ENTRIES, ...rows.map((row) => `Report,2,${row}`))], {
      dryRun: true,
    });
    expect(changed.entries).toBe(rows.length);
    return emit.mock.calls.map(([message]) => message);
  };
  expect(await warningsFor('principal,Bo,read,deny', 'principal,BO,write,deny')).toEqual([
    expect.stringMatching(/^f.csv, line 2: The denial to "Bo" does nothing for "(bo|BO)"/),
  ]);
  expect(await warningsFor('authority,zoë,read,grant', 'authority,zoe\u0308,read,deny')).toHaveLength(1);
  expect(await warningsFor('authority,Kysely-acl:everyone,read,deny')).toHaveLength(1);
  expect(await warningsFor('principal,bo,read,deny', 'authority,BO,read,deny')).toEqual([]);
});

test('doctor reports a stored pair, and its export still imports', async ({ acl }) => {
  const home = mkdtempSync(`${tmpdir()}/kysely-acl-`);
  onTestFinished(() => rmSync(home, { recursive: true }));
  const findings = async () => {
    const { files } = await exportCsv(acl, home, { overwrite: true });
    expect((await importCsv(acl, files)).changed).toEqual({ objects: 0, entries: 0, memberships: 0 });
    return acl.doctor();
  };
  const pair = { code: 'SIMILAR_TYPES', count: 1, examples: ['"Report" and "report"'] };
  await acl.repository.grant(report(42), BO, 'read');
  await acl.repository.deny(objectIdentity('report', 7), BO, 'read');
  expect(await findings()).toMatchObject([{ ...pair, severity: 'note' }]);
  await acl.repository.deny(objectIdentity('report', 42), BO, 'read');
  expect(await findings()).toMatchObject([{ ...pair, severity: 'problem' }]);
  for (const id of [7, 42]) await acl.repository.delete(objectIdentity('report', id));
  expect(await findings()).toEqual([]);
});
