import { inspectionOf } from '../acl/internal/inspection.js';
import { messageOf } from '../support/errors.js';
import { parse, refuseOptions } from '../support/parse.js';
import { printable } from '../support/text.js';
import { warn } from '../support/warn.js';
import { admit, readForm } from './admission.js';
import { assetAt } from './assets.js';
import { Form } from './form.js';
import { type ConsoleOptions, consoleSchema, type Settings } from './options.js';
import { refusal } from './responses.js';
import { route } from './routes.js';

export interface AclConsole<Native = unknown> {
  /** It never rejects. `native` goes to the `caller` option as it is. */
  readonly fetch: (request: Request, native?: Native) => Promise<Response>;
}

/** The web console of an ACL, for holders of the admin authority. It does no I/O until a request comes. */
export function createConsole<Custom extends string, Type extends string, Role extends string, Native = unknown>(
  options: ConsoleOptions<Custom, Type, Role, Native>,
): AclConsole<Native>;
export function createConsole(options: unknown, ...extra: unknown[]): AclConsole {
  refuseOptions(extra, 'After its first argument, createConsole');
  const settings = parse(consoleSchema, options, 'options');
  inspectionOf(settings.acl, 'options.acl');
  return {
    async fetch(request, native) {
      const response = await answer(settings, request, native).catch((error: unknown) => {
        // The caller may be anyone, so the reason goes only to the log.
        warn(`The console could not answer a request: ${printable(messageOf(error))}`);
        return refusal(500, "The request failed. The server's log says why.");
      });
      return request.method === 'HEAD' ? new Response(null, response) : response;
    },
  };
}

async function answer(settings: Settings, request: Request, native: unknown): Promise<Response> {
  const caller = await admit(settings, request, native);
  if ('status' in caller) return caller;

  const { basePath } = settings;
  const { pathname, searchParams: query } = new URL(request.url);
  if (!`${pathname}/`.startsWith(`${basePath}/`)) {
    return refusal(
      404,
      `The console is at ${basePath}/. Its basePath option must be the path that it is mounted under.`,
    );
  }
  const path = pathname.slice(basePath.length + 1);

  const isRead = request.method === 'GET' || request.method === 'HEAD';
  const asset = isRead && assetAt(path);
  if (asset) return asset;
  const values = isRead ? undefined : await readForm(settings, request);
  if (values && 'status' in values) return values;
  if (values && request.method !== 'POST') return refusal(405, 'Use GET or POST.', { allow: 'GET, HEAD, POST' });

  const acl = settings.acl.primary;
  const inspect = inspectionOf(acl);
  const posted = values && new Form(query.get('do') ?? '', values);
  return route({ settings, acl, inspect, catalog: await inspect.catalog(), caller, path, query, posted });
}
