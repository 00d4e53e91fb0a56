import { readFile, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { AclError } from '../support/errors.js';
import { show } from '../support/text.js';

// PGlite lets two processes open one directory. Each then overwrites the other's changes, and says nothing.

const claimIn = (directory: string): string => resolve(directory, 'kysely-acl.pid');

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A claim counts for nothing once its process has ended, or in a copy of the directory. */
export async function requireUnclaimed(directory: string): Promise<void> {
  const file = claimIn(directory);
  const [, pid, place] = /^([1-9]\d*)\n(.*)$/s.exec(await readFile(file, 'utf8').catch(() => '')) ?? [];
  if (place !== file || Number(pid) === process.pid || !isRunning(Number(pid))) return;
  throw new AclError(
    'DATABASE_ERROR',
    `Process ${pid} has the embedded database in ${show(directory)} open. Stop it first. If that is some other ` +
      'program, delete kysely-acl.pid in that directory.',
  );
}

/** Call it once the database exists, since a new one needs an empty directory. The result gives the claim up. */
export async function claim(directory: string): Promise<() => Promise<void>> {
  const file = claimIn(directory);
  await writeFile(file, `${process.pid}\n${file}`);
  return () => rm(file, { force: true });
}
