// Turns the .sql files and the console's stylesheet into modules, so that the package reads no file at run time and
// works in a bundle.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const read = (path: string): string => readFileSync(new URL(path, root), 'utf8').replaceAll('\r\n', '\n');

function filesIn(folders: readonly string[], extension: string): string[] {
  return folders
    .flatMap((folder) =>
      readdirSync(new URL(folder, root), { recursive: true }).map((path) => `${folder}/${path}`.replaceAll('\\', '/')),
    )
    .filter((path) => path.endsWith(extension))
    .sort();
}

function writeModule(path: string, declaration: string, value: unknown): void {
  const code = `// Written by scripts/embed-files.ts. Edit the files that it reads instead.
export const ${declaration} = ${JSON.stringify(value, undefined, 2)};
`;
  const target = new URL(path, root);
  if (!existsSync(target) || readFileSync(target, 'utf8') !== code) writeFileSync(target, code);
}

writeModule(
  'src/store/schema/sql-files.generated.ts',
  'SQL_FILES: Readonly<Record<string, string>>',
  Object.fromEntries(filesIn(['migrations', 'src'], '.sql').map((path) => [path, read(path)])),
);
writeModule(
  'src/console/styles/stylesheet.generated.ts',
  'STYLESHEET: string',
  filesIn(['src/console/styles'], '.css').map(read).join('\n'),
);
