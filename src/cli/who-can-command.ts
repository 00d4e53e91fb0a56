import type { Command } from 'commander';
import type { Finding } from '../evaluator/explanation.js';
import { holderOf } from '../model/caller.js';
import { authority, principal, type Sid } from '../model/sid.js';
import { checkOf, type NameOptions, objectOf } from './arguments.js';
import { jsonCursor } from './cursor.js';
import { type Paging, paged, pagesOf, printNext } from './paging.js';
import { type ExpiringMembership, expiringMemberships, summarise } from './reasons.js';
import { ANY, addCommand, inSession, type Session } from './session.js';

type WhoCanOptions = NameOptions & Paging & { readonly why?: boolean };

interface Reason {
  readonly sid: Sid;
  readonly findings: readonly Finding[];
  readonly memberships: readonly ExpiringMembership[];
}

async function whoCan({ acl, out }: Session, list: string, text: string, options: WhoCanOptions): Promise<void> {
  const [object, check] = [objectOf(text), checkOf(list, options)];
  const pages = await pagesOf(options, out, (paging) => acl.whoCan(object, check, paging));
  const principals = pages.flatMap((page) => page.principals);
  const authorities = pages.flatMap((page) => page.authorities);
  const sids = [...principals.map(principal), ...authorities.map(authority)];
  const next = pages.at(-1)?.next;

  const why: Reason[] = [];
  for (const sid of options.why ? sids : []) {
    if (why.length % 100 === 0) out.progress({ step: 'Explaining', rows: why.length });
    const explanation = await acl.explain(holderOf(sid), object, check);
    why.push({ sid, findings: explanation.findings, memberships: await expiringMemberships(acl, explanation) });
  }

  await out.result({ principals, authorities, next: jsonCursor(next), ...(options.why && { why }) }, async () => {
    const rows = options.why
      ? why.map(({ sid, findings, memberships }) => [sid.kind, sid.name, summarise(findings, memberships)])
      : sids.map(({ kind, name }) => [kind, name]);
    await out.table(['KIND', 'NAME', ...(options.why ? ['WHY'] : [])], rows);
    await printNext(out, next);
  });
}

export function addWhoCanCommand(program: Command): void {
  paged(
    addCommand(
      program,
      'who-can <permission> <object>',
      'list who has a permission, through stored memberships and inheritance',
      'who-can read Report:42',
      'who-can editor Report:42 --why',
    ),
  )
    .option(...ANY)
    .option('--why', 'name the entry, role or ownership behind each, and the memberships that expire')
    .action((list: string, text: string, options: WhoCanOptions, command: Command) =>
      inSession(command, (session) => whoCan(session, list, text, options)),
    );
}
