// Adds our module to the template's application, on the library that the argument names. No configuration changes.
const { copyFileSync, readFileSync, writeFileSync } = require('node:fs');

const edit = (file, change) => writeFileSync(file, change(readFileSync(file, 'utf8')));

copyFileSync(`test/reports-on-${process.argv[2]}.ts`, 'src/reports.ts');
edit('src/app.module.ts', (text) =>
  text.includes('ReportsModule')
    ? text
    : `import { ReportsModule } from './reports.module';\n${text.replace('imports: []', 'imports: [ReportsModule]')}`,
);
edit('src/main.ts', (text) => text.replace('?? 3000)', "?? 3000, '127.0.0.1')"));
if (require('./package.json').type === 'module') {
  for (const file of ['app.module', 'reports.module', 'reports.spec']) {
    edit(`src/${file}.ts`, (text) => text.replace(/(from '\.\/[\w.]+)(?<!\.js)'/g, "$1.js'"));
  }
}
