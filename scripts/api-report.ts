// Writes api/kysely-acl.api.md from the build. With --check, it fails if that file would change.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

const { exports: entries } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  exports: Record<string, { default?: string }>;
};

// API Extractor takes one entry point, so each of the package's becomes a namespace of this one.
const namespaces = Object.entries(entries).flatMap(([subpath, { default: file }]) => {
  const name = subpath.slice(2) || 'root';
  return file ? [`import * as ${name} from '.${file}';\nexport { ${name} };\n`] : [];
});
const entry = resolve('.scratch/api.d.ts');
mkdirSync('.scratch', { recursive: true });
writeFileSync(entry, namespaces.join(''));

const compilerOptions = { target: 'es2022', lib: ['esnext'], module: 'nodenext', strict: true, skipLibCheck: true };
const config = ExtractorConfig.prepare({
  configObjectFullPath: undefined,
  packageJsonFullPath: resolve('package.json'),
  configObject: {
    projectFolder: resolve(),
    mainEntryPointFilePath: entry,
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
    apiReport: {
      enabled: true,
      reportFileName: 'kysely-acl',
      reportFolder: 'api',
      reportTempFolder: '.scratch',
      // A type without a public name is still part of what users compile against.
      includeForgottenExports: true,
    },
    messages: {
      compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
      extractorMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
    },
  },
});

const isCheck = process.argv.includes('--check');
if (!Extractor.invoke(config, { localBuild: !isCheck, printApiReportDiff: isCheck }).succeeded) {
  console.error('The public API differs from its report. If that is meant, run npm run api and commit the result.');
  process.exitCode = 1;
}
