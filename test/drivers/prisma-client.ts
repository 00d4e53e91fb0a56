import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { PrismaPg } from '@prisma/adapter-pg';
import { root } from '../harness/root.js';

const require = createRequire(import.meta.url);
const schemaFile = `${root}test/drivers/schema.prisma`;

/** The client of schema.prisma. It is generated once, and test files that do so at the same moment share the result. */
export function generatedClient() {
  const hash = createHash('sha256').update(readFileSync(schemaFile) + require('prisma/package.json').version);
  const folder = `${root}.scratch/prisma-${hash.digest('hex').slice(0, 12)}`;
  if (!existsSync(folder)) {
    const CLIENT_FOLDER = `${folder}-${process.pid}`;
    // Generating needs no schema engine. Naming any program as that keeps Prisma from downloading one.
    const env = {
      ...process.env,
      CLIENT_FOLDER,
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    };
    execFileSync(`${root}node_modules/.bin/prisma`, ['generate', '--schema', schemaFile], { env, stdio: 'pipe' });
    try {
      renameSync(CLIENT_FOLDER, folder);
    } catch {
      rmSync(CLIENT_FOLDER, { recursive: true });
    }
  }
  return require(folder);
}

export function openPrisma(poolOptions, schema, adapterOptions = {}) {
  const { PrismaClient } = generatedClient();
  const transactionOptions = { maxWait: 60_000, timeout: 60_000 };
  return new PrismaClient({ adapter: new PrismaPg(poolOptions, { schema, ...adapterOptions }), transactionOptions });
}
