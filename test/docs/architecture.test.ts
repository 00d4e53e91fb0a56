import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../harness/root.js';

const page = readFileSync(`${root}docs/reference/architecture.md`, 'utf8');
const paths = readdirSync(`${root}src`, { recursive: true }).map((path) => `src/${path.replaceAll('\\', '/')}`);
const files = paths.filter((path) => /\.tsx?$/.test(path));
const importsOf = (file) =>
  [...readFileSync(root + file, 'utf8').matchAll(/(?:from |import\()'(\..*?)\.js'/g)].map(([, to]) =>
    ['ts', 'tsx'].map((ending) => `${posix.join(file, '..', to)}.${ending}`).find((path) => files.includes(path)),
  );
const folderOf = (path) => /^src\/(\w+)\//.exec(path)?.[1];

test('the architecture page lists every folder of the source, and no other', () => {
  const listed = [...page.matchAll(/^\| `(src\/[\w/-]+)` \|/gm)].map(([, folder]) => folder);
  expect(listed.sort()).toEqual(paths.filter((path) => !path.includes('.')).sort());
});

test('imports point the way that the architecture page says', () => {
  const order = [.../^Imports point one way:(.*?)\./ms.exec(page)[1].matchAll(/`(\w+)`/g)].map(([, folder]) => folder);
  const imports = files.flatMap((file) => importsOf(file).map((to) => [file, to]));
  const between = imports.filter((pair) => pair.every(folderOf));
  expect(new Set(between.flat().map(folderOf))).toEqual(new Set(order));
  expect(between.filter(([from, to]) => order.indexOf(folderOf(from)) > order.indexOf(folderOf(to)))).toEqual([]);
});

test('the parts around an ACL reach its store only through src/acl/internal', () => {
  const outside = files.filter((file) => folderOf(file) && !['acl', 'evaluator', 'store'].includes(folderOf(file)));
  const reachesIn = /^import (?!type ).*(\/store\/|\/registry\.js)/m;
  // The drivers supply connections, so they use that folder and no other.
  const codeOf = (file) =>
    readFileSync(root + file, 'utf8').replaceAll('/store/connection/', folderOf(file) === 'drivers' ? '/' : '$&');
  expect(outside.filter((file) => reachesIn.test(codeOf(file)))).toEqual([]);
});

test('the console has no SQL', () => {
  const inConsole = files.filter((file) => folderOf(file) === 'console');
  expect(inConsole).not.toEqual([]);
  expect(inConsole.filter((file) => /from 'kysely'|\bacl_\w+/.test(readFileSync(root + file, 'utf8')))).toEqual([]);
});

test('no files import each other in a cycle, even for types', () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    expect(trail, `${trail.join(' → ')} → ${file}`).not.toContain(file);
    if (!cleared.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    cleared.add(file);
  };
  for (const file of files) visit(file, []);
});

test('every guarantee names a test that exists, and every link in the manual leads somewhere', () => {
  const guarantees = readFileSync(`${root}docs/reference/guarantees.md`, 'utf8');
  const cited = [...guarantees.matchAll(/\[([^\]]+)\]\(\.\.\/\.\.\/(test\/\S+\.test\.ts)\)/g)];
  expect(cited.length).toBeGreaterThan(15);
  expect(
    cited.filter(([, name, file]) => !readFileSync(root + file, 'utf8').includes(name)).map(([link]) => link),
  ).toEqual([]);

  const pages = [
    ...readdirSync(root),
    ...readdirSync(`${root}docs`, { recursive: true }).map((path) => `docs/${path.replaceAll('\\', '/')}`),
  ].filter((path) => path.endsWith('.md'));
  for (const from of pages) {
    for (const [, path, anchor] of readFileSync(root + from, 'utf8').matchAll(
      /\]\((?!https?:)([^)#]*)(?:#(.*?))?\)/g,
    )) {
      const target = root + (path ? posix.join(from, '..', path) : from);
      expect(existsSync(target), `${from} → ${path}`).toBe(true);
      if (!anchor) continue;
      const anchors = [...readFileSync(target, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
      expect(anchors, `${from} → ${path}`).toContain(anchor);
    }
  }
});
