import { createHash } from 'node:crypto';
import { respond } from './responses.js';
import { STYLESHEET } from './styles/stylesheet.generated.js';

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="#3b4fd8"/>\
<circle cx="16" cy="13" r="4.5" fill="#fff"/><path d="M14 15h4l1.5 9h-7z" fill="#fff"/></svg>`;

const ASSETS = new Map<string, [type: string, body: string]>([
  ['console.css', ['text/css', STYLESHEET]],
  ['icon.svg', ['image/svg+xml', ICON]],
]);

/** It is part of each asset's address, so a browser may keep them until a release changes them. */
export const ASSET_VERSION: string = createHash('sha256').update(STYLESHEET).update(ICON).digest('hex').slice(0, 12);

export function assetAt(path: string): Response | undefined {
  const asset = ASSETS.get(path);
  return asset && respond(200, ...asset, { 'cache-control': 'private, max-age=86400' });
}
