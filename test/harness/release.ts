import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { root } from './root.js';

/** The commit of each release. */
const RELEASES: Readonly<Record<string, string>> = { '1.0.0': 'b5d6660' };

/** Builds a release from this repository's history, once, and gives the URL of its entry point. */
export function buildRelease(version: string): string {
  const home = `${root}.scratch/releases/${version}`;
  if (!existsSync(home)) {
    mkdirSync(`${root}.scratch/releases`, { recursive: true });
    // Below the checkout, so that it finds the same dependencies.
    const cwd = mkdtempSync(`${home}-`);
    const input = execFileSync('git', ['archive', RELEASES[version] ?? version], { cwd: root, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['-x'], { cwd, input });
    const tsc = `${root}node_modules/typescript/bin/tsc`;
    execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck', '--declaration', 'false'], { cwd });
    renameSync(cwd, home);
  }
  return pathToFileURL(`${home}/dist/index.js`).href;
}
