import type { Command } from 'commander';
import { type Diagnosis, schemaAdminOf } from '../acl/internal/schema-admin.js';
import { createOpaqueTokens } from '../tokens/opaque-tokens.js';
import { countOption, dateOption } from './arguments.js';
import type { Output } from './output.js';
import { addCommand, inSession } from './session.js';

async function printFindings(out: Output, findings: readonly Diagnosis[], withRemedies = true): Promise<void> {
  for (const { severity, code, count, summary, examples, remedy } of findings) {
    await out.line(`${severity} ${code}: ${summary} (${count})`, severity === 'problem' ? 'red' : 'yellow');
    for (const example of examples) await out.line(`    ${example}`);
    if (count > examples.length)
      await out.line(`    and ${count - examples.length} more; raise --limit to see them`, 'dim');
    if (withRemedies) await out.line(`  ${remedy}`);
  }
}

export function addAdminCommands(program: Command): void {
  addCommand(
    program,
    'purge',
    'delete expired entries, memberships and tokens, and the old part of the change log',
    'purge',
    'purge --history-before 2020-01-01',
  )
    .option('--history-before <date>', 'also delete the history from before this moment', dateOption)
    .action(({ historyBefore: before }: { historyBefore?: Date }, command: Command) =>
      inSession(command, async ({ acl, out }) => {
        const deleted = {
          entries: await acl.repository.purgeExpired(),
          tokens: await createOpaqueTokens({ acl }).purgeExpired(),
          changeLog: await acl.pruneChangeLog(),
          history: before ? await acl.pruneHistory({ before }) : 0,
        };
        await out.result(deleted, () =>
          out.table(
            ['FROM', 'DELETED'],
            Object.entries(deleted).map(([from, count]) => [from, `${count}`]),
          ),
        );
      }),
    );

  addCommand(
    program,
    'doctor',
    'look for faults, and say what to do; exit with 1 if there are any',
    'doctor',
    'doctor --limit 1000 --json',
  )
    .option('--limit <count>', 'cases to show of each kind', countOption, 20)
    .action(({ limit }: { limit: number }, command: Command) =>
      inSession(command, async ({ acl, out }) => {
        out.progress({ step: 'Examining', rows: 0 });
        const findings = await acl.doctor({ limit });
        const healthy = findings.every(({ severity }) => severity === 'note');
        process.exitCode = healthy ? 0 : 1;
        await out.result({ healthy, findings }, async () => {
          await printFindings(out, findings);
          if (healthy) await out.line('No problems found.', 'green');
        });
      }),
    );

  addCommand(program, 'repair', 'make the ACLs of tracked tables agree with their rows', 'repair --dry-run', 'repair')
    .option('--dry-run', 'show what disagrees, but change nothing')
    .option('--limit <count>', 'cases to show of each kind', countOption, 20)
    .action(({ dryRun = false, limit }: { dryRun?: boolean; limit: number }, command: Command) =>
      inSession(command, async ({ acl, out }) => {
        const findings = await schemaAdminOf(acl).repair({ dryRun, limit, onProgress: out.progress });
        await out.result({ dryRun, findings }, async () => {
          await printFindings(out, findings, false);
          if (findings.length === 0) await out.line('The ACLs agree with their rows.', 'green');
          else await out.line(dryRun ? 'This was a dry run. Nothing was changed.' : 'All of these are repaired.');
        });
      }),
    );

  addCommand(
    program,
    'import <files...>',
    'import CSV files of objects, entries and memberships, all or nothing',
    'import objects.csv entries.csv members.csv --dry-run',
  )
    .option('--dry-run', 'check everything and count the changes, but keep none')
    .option('--encoding <name>', 'for files that are not UTF-8, UTF-16 or Windows-1252')
    .action((files: string[], options: { dryRun?: boolean; encoding?: string }, command: Command) =>
      inSession(command, async ({ acl, out }) => {
        const { importCsv } = await import('../csv/index.js');
        const result = await importCsv(acl, files, { ...options, onProgress: out.progress });
        await out.result(result, async () => {
          const rows = Object.entries(result.read).map(([table, read]) => [
            table,
            `${read}`,
            `${result.changed[table as 'objects']}`,
          ]);
          await out.table(['KIND', 'READ', result.dryRun ? 'WOULD CHANGE' : 'CHANGED'], rows);
          for (const { name, encoding } of result.files)
            if (encoding !== 'utf-8') await out.line(`${name} was read as ${encoding}.`, 'dim');
          if (result.dryRun) await out.line('This was a dry run. Nothing was kept.');
        });
      }),
    );

  addCommand(
    program,
    'export [directory]',
    'write objects.csv, entries.csv and members.csv from one snapshot, by default to acl-export',
    'export backup',
  )
    .option('--overwrite', 'replace the files of an earlier export')
    .action((directory: string | undefined, options: { overwrite?: boolean }, command: Command) =>
      inSession(command, async ({ acl, out }) => {
        const { exportCsv } = await import('../csv/index.js');
        const result = await exportCsv(acl, directory ?? 'acl-export', { ...options, onProgress: out.progress });
        const counts = Object.values(result.written);
        await out.result(result, () =>
          out.table(
            ['FILE', 'ROWS'],
            result.files.map((file, index) => [file, `${counts[index]}`]),
          ),
        );
      }),
    );
}
