import type { ComponentChildren, VNode } from 'preact';
import { printable } from '../../support/text.js';
import { ASSET_VERSION } from '../assets.js';
import { Icon } from './icons.js';
import { Name } from './names.js';
import { NOTICES, type Notice } from './notices.js';
import { usePage } from './page-context.js';
import { Callout } from './parts.js';

const SECTIONS = { '': 'Find', why: 'Why', history: 'History', health: 'Health' };

function Outcome(): VNode | null {
  const { posted, query } = usePage().visit;
  if (posted && !posted.isValid) {
    return (
      <Callout tone="bad" role="alert">
        {posted.failure ?? 'Nothing was changed. Correct the marked field, and try again.'}
      </Callout>
    );
  }
  if (posted?.isCancelled) {
    return (
      <Callout tone="plain" role="status">
        Nothing was changed.
      </Callout>
    );
  }
  const done = query.get('done') ?? '';
  if (!Object.hasOwn(NOTICES, done)) return null;
  return (
    <Callout tone={done.includes('-') ? 'warn' : 'good'} role="status">
      {NOTICES[done as Notice]}
    </Callout>
  );
}

export function Layout({ title, children }: { title: string; children: ComponentChildren }): VNode {
  const { visit, href } = usePage();
  const asset = (path: string): string => href({ path, query: { v: ASSET_VERSION } });
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        {/* A middleware or a proxy may replace the header with no-referrer, and forms would then have no origin. */}
        <meta name="referrer" content="same-origin" />
        <title>{`${printable(title)} · Access console`}</title>
        <link rel="stylesheet" href={asset('console.css')} />
        <link rel="icon" href={asset('icon.svg')} type="image/svg+xml" />
      </head>
      <body>
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <header class="top">
          <a class="brand" href={href({ path: '' })}>
            <img src={asset('icon.svg')} alt="" width="24" height="24" />
            Access console
          </a>
          <nav aria-label="Sections">
            {Object.entries(SECTIONS).map(([path, name]) => (
              <a key={path} href={href({ path })} aria-current={path === visit.path ? 'page' : undefined}>
                {name}
              </a>
            ))}
          </nav>
          <p class="me">
            {visit.settings.readOnly && <span class="tag">Read-only</span>}
            <Icon name="person" />
            <span class="unseen">Signed in as </span>
            <Name text={visit.caller.name} />
          </p>
        </header>
        <main id="main">
          <Outcome />
          {children}
        </main>
      </body>
    </html>
  );
}
