import { readFileSync } from 'node:fs';
import { root } from '../harness/root.js';

export interface Project {
  /** The folder beside this file whose files are copied into the project. By default it has the project's name. */
  readonly files?: string;
  /** Runs on Node 24, where npm chooses Kysely 0.29. On Node 20 it chooses 0.28. By default, the Node that runs this. */
  readonly node24?: true;
  /** A command that makes the project in a new folder `app`. Without one, our files include a package.json. */
  readonly generate?: string;
  /** What `npm install` gets beside the packed package. */
  readonly install: string;
  /** How the version of the Kysely that ends up installed must begin. */
  readonly kysely?: '0.28' | '0.29';
  /** Shell commands that must all succeed. They get DATABASE_URL, of an empty database, and a free PORT. */
  readonly run: readonly string[];
}

const nest = (major: number, flags = '') => ({
  files: 'nest',
  generate: `npx --yes @nestjs/cli@${major} new app --strict --skip-git --skip-install --package-manager npm ${flags}`,
  install: 'pg @types/pg jose @electric-sql/pglite',
  run: nestOn('kysely'),
});

function nestOn(library: 'kysely' | 'pg'): string[] {
  return [`node add-module.cjs ${library}`, 'npm run build', 'node start.cjs', 'npm test', 'npm run test:e2e'];
}

/** A project that installs what a page of the manual says, and runs its program. */
function page(name: string, more = '', run = ['node run-page.mjs']): Project {
  const file = `${root}docs/reference/${name}.md`;
  const [, packages] = /^npm install kysely-acl (.*)/m.exec(readFileSync(file, 'utf8'));
  const install = `${packages} @types/pg @types/node@20 typescript@5.9 ${more}`;
  return { files: 'page', generate: `mkdir app && cp '${file}' app/page.md`, install, run };
}

const NEST_12 = '--skip-skills --no-observe --type';

export const PROJECTS: Readonly<Record<string, Project>> = {
  'nest-10': { ...nest(10), install: `${nest(10).install} kysely@0.28`, kysely: '0.28' },
  'nest-11': {
    ...nest(11),
    node24: true,
    kysely: '0.29',
    // Under stock Jest, a program that imports Kysely itself needs 0.28.
    run: [...nestOn('pg'), 'npm install kysely@0.28', ...nestOn('kysely')],
  },
  'nest-12-esm': { ...nest(12, `${NEST_12} esm`), node24: true, kysely: '0.29' },
  'nest-12-cjs': { ...nest(12, `${NEST_12} cjs`), node24: true, kysely: '0.29' },
  graphql: {
    install: [
      'kysely@0.28 pg @types/pg @types/node@20 typescript@5.9 graphql@16 graphql-ws graphql-yoga ws @types/ws',
      '@nestjs/{common,core,platform-fastify}@11 @nestjs/{graphql,apollo}@13 @apollo/server@5 @as-integrations/fastify',
    ].join(' '),
    run: ['npx tsc', 'node dist/main.js'],
  },
  commonjs: {
    install: 'kysely@0.28 pg @types/pg @types/node@20 typescript@5.9 ts-node tsx webpack webpack-cli',
    kysely: '0.28',
    run: [
      'npx tsc',
      'npx tsc --noEmit --module node16',
      'node dist/main.js',
      'npx ts-node src/main.ts',
      'npx tsx src/main.ts',
      'npx webpack ./dist/main.js --target node --mode none --output-path bundle && node bundle/main.js',
    ],
  },
  // Prisma's install script would download a schema engine, which nothing here needs.
  prisma: page('prisma', '--ignore-scripts'),
  drizzle: page(
    'drizzle',
    'postgres@3 @electric-sql/pglite',
    ['', 'postgres-js', 'pglite'].map((driver) => `node run-page.mjs ${driver}`),
  ),
  knex: page('knex'),
  pg: {
    ...page('pg', 'kysely-postgres-js postgres@3', ['node run-page.mjs', 'node postgres-js-dialect.mjs']),
    node24: true,
    kysely: '0.29',
  },
  'express-4': {
    node24: true,
    install: 'express@4 pg jose @electric-sql/pglite jest@29',
    kysely: '0.29',
    run: ['npx jest'],
  },
};
