import { type Command, InvalidArgumentError } from 'commander';
import { inspectionOf } from '../acl/internal/inspection.js';
import { addCommand, inSession } from './session.js';

function portOption(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a port, from 0 to 65535.');
}

export function addConsoleCommand(program: Command): void {
  addCommand(program, 'console', 'serve the web console on this machine', 'console', 'console --port 4000 --read-only')
    .option('--port <number>', 'by default, any free one', portOption)
    .option('--read-only', 'show everything, and refuse every change')
    .action((options: { port?: number; readOnly?: boolean }, command: Command) =>
      inSession(
        command,
        async ({ acl, out, author = 'console' }) => {
          // A database that is not there, or not migrated, is reported here and not in the browser.
          await inspectionOf(acl).catalog();
          const { serveConsole } = await import('../console/index.js');
          const { url, close } = await serveConsole({ acl, author, ...options });
          const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
          await out.result({ url }, async () => {
            await out.line(`The console is at ${url}`);
            await out.line(
              'Keep this address to yourself: it lets its holder in as an administrator. Ctrl+C stops it.',
              'dim',
            );
          });
          await stopped;
          await close();
        },
        // So that a slow page, such as the health check, does not hold up the others.
        { connections: 4 },
      ),
    );
}
