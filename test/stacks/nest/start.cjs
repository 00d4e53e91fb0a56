// Starts the built application as start:prod does, and asks it for the template's route and for a guarded one.
const { deepStrictEqual } = require('node:assert');
const { spawn } = require('node:child_process');
const { setTimeout: sleep } = require('node:timers/promises');

const server = spawn(process.execPath, ['dist/main'], { stdio: 'inherit' });
const statusOf = async (path) => (await fetch(`http://127.0.0.1:${process.env.PORT}${path}`)).status;

async function main() {
  while (server.exitCode === null && !(await statusOf('/').catch(() => 0))) await sleep(100);
  deepStrictEqual([await statusOf('/'), await statusOf('/reports/1')], [200, 401]);
}

main().finally(() => server.kill());
