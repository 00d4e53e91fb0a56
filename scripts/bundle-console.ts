// Joins the console's compiled modules and Preact into dist/console/index.js. An application then installs nothing for
// the console, and its own Preact, of whatever version and with whatever plugins, has no effect on it.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { posix, relative, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';

const FOLDER = 'dist/console';
const BUNDLED = ['preact', 'preact-render-to-string'];

/** The rest of the package stays outside, since an `Acl` is known only to the modules that made it. */
const leaveOutTheRest: Plugin = {
  name: 'leave-out-the-rest',
  setup: ({ onResolve }) =>
    onResolve({ filter: /./ }, ({ path, importer, resolveDir }) => {
      if (!importer.startsWith(resolve(FOLDER)) || BUNDLED.includes(path.split('/')[0] as string)) return undefined;
      if (!path.startsWith('.')) return { path, external: true };
      const fromFolder = relative(FOLDER, resolve(resolveDir, path)).replaceAll('\\', posix.sep);
      return fromFolder.startsWith('..') ? { path: fromFolder, external: true } : undefined;
    }),
};

const licences = BUNDLED.map(
  (name) => `This file includes ${name}.\n\n${readFileSync(`node_modules/${name}/LICENSE`)}`,
);
await build({
  entryPoints: [`${FOLDER}/index.js`],
  outfile: `${FOLDER}/index.js`,
  allowOverwrite: true,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  banner: { js: `/*!\n${licences.join('\n')}*/` },
  plugins: [leaveOutTheRest],
});

const KEPT = ['index.js', 'index.d.ts', 'console.d.ts', 'options.d.ts', 'serve.d.ts'];
for (const name of readdirSync(FOLDER)) if (!KEPT.includes(name)) rmSync(`${FOLDER}/${name}`, { recursive: true });
