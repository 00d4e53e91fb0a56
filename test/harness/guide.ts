import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { root } from './root.js';

const MARKER = '// Recipes add their lines here.\n';

/**
 * The steps of a page in docs/guide, in order. The paragraph before a `ts` block must say "Save this as `name`" or
 * "Add these lines to `name`". In a `sh` block, the lines that start with "# → " are the output that it promises.
 */
export function stepsIn(page) {
  const text = readFileSync(`${root}docs/guide/${page}.md`, 'utf8');
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].map(({ 1: language, 2: code, index }) => {
    if (language === 'sh') {
      // A page may wrap a long JSON array after each of its objects.
      const unwrapped = code.replaceAll(',\n# →  {', ',{');
      const promised = [...unwrapped.matchAll(/^# → (.*)/gm)].map(([, line]) => line);
      return { command: code.replaceAll(/^# → .*\n/gm, '').trim(), promised };
    }
    const paragraph = text.slice(0, index).trimEnd().split('\n\n').at(-1).replaceAll('\n', ' ');
    const [, verb, file] = /(Save this as|Add these lines to) `(.+?)`/.exec(paragraph) ?? [];
    if (language !== 'ts' || !file) throw new Error(`${page}.md does not say what to do with this block:\n${code}`);
    return { file, code, adds: verb !== 'Save this as' };
  });
}

/** A folder in which the guide is followed as a reader would: by saving its files and running its commands. */
export class Project {
  folder: string;
  #env: Record<string, string | undefined>;
  #server: { child: ReturnType<typeof spawn>; closed: Promise<unknown>; address?: string } | undefined;

  /** Without a `databaseUrl` the service uses PGlite. */
  constructor(name, { copyOf = undefined, databaseUrl = undefined } = {}) {
    this.folder = `${root}.scratch/guide/${name}`;
    this.#env = { PATH: process.env.PATH, PORT: '0', DATABASE_URL: databaseUrl };
    rmSync(this.folder, { recursive: true, force: true });
    mkdirSync(this.folder, { recursive: true });
    if (copyOf) cpSync(copyOf.folder, this.folder, { recursive: true });
    writeFileSync(`${this.folder}/variables.sh`, '');
  }

  write({ file, code, adds }) {
    const path = `${this.folder}/${file}`;
    if (!adds) return writeFileSync(path, code);
    const before = readFileSync(path, 'utf8');
    if (!before.includes(MARKER)) throw new Error(`${file} has no comment that marks where lines are added.`);
    writeFileSync(
      path,
      before.replace(MARKER, () => MARKER + code),
    );
  }

  /** Runs the commands of one block, and gives the lines that they print. */
  async run(command) {
    // A file of tests needs no `--test`: run directly, it also fails if one of its tests does.
    const file = /^npx tsx (?:--test )?(\S+)$/.exec(command)?.[1];
    if (!file) return this.#shell(command);
    await this.stop();
    const args = ['--liftoff-only', await this.#compile(file)];
    return file.endsWith('server.ts') ? this.#serve(args) : this.#lines(process.execPath, args);
  }

  /** Bundles a program with the library's source, which starts much sooner than it would under tsx. */
  async #compile(file) {
    const outfile = `${this.folder}/${file}.mjs`;
    await build({
      entryPoints: [`${this.folder}/${file}`],
      outfile,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      target: 'node20',
      tsconfig: `${root}tsconfig.json`,
    });
    return outfile;
  }

  /** Presses Ctrl+C in the server's terminal. */
  async stop() {
    this.#server?.child.kill('SIGINT');
    await this.#server?.closed;
    this.#server = undefined;
  }

  async #lines(program, args) {
    const { stdout } = await promisify(execFile)(program, args, { cwd: this.folder, env: this.#env, timeout: 80_000 });
    return stdout.split('\n').filter(Boolean);
  }

  async #serve(args) {
    const options = { cwd: this.folder, env: this.#env, stdio: ['ignore', 'pipe', 'inherit'] };
    const child = spawn(process.execPath, args, options);
    this.#server = { child, closed: once(child, 'close') };
    const [printed] = await Promise.race([once(child.stdout, 'data'), this.#server.closed]);
    const address = /127\.0\.0\.1:\d+/.exec(String(printed))?.[0];
    if (!address) throw new Error(`${args} did not start: ${printed}`);
    this.#server.address = address;
    return [String(printed).trim().replace(address, '127.0.0.1:3000')];
  }

  /** A page shows only bodies. So a body with a `status` must come with that status, and any other with a 2xx. */
  async #shell(command) {
    if (!this.#server) throw new Error(`No server is running for: ${command}`);
    const script = `set -ae; . ./variables.sh
      ${command.replaceAll('127.0.0.1:3000', this.#server.address).replaceAll(/^curl /gm, "curl -sS -w ' %{http_code}\\n' ")}
      export -p > variables.sh`;
    return (await this.#lines('bash', ['-c', script])).map((line) => {
      const [body, status] = [line.slice(0, -4), line.slice(-3)];
      return status.startsWith(/"status":(\d+)/.exec(body)?.[1] ?? '2') ? body : `${body} with the status ${status}`;
    });
  }
}
