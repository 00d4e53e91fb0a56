/** What a page says after a change. Its address carries only the key, so a link cannot put words on the page. */
export const NOTICES = {
  granted: 'Access was saved.',
  'granted-new': 'Access was saved. That name had not been used here before, so check its spelling.',
  'granted-denied': 'Access was saved, but a denial on this object still overrides some of it.',
  removed: 'Access was removed.',
  denied: 'The denial was saved.',
  'denied-outranked':
    'The denial was saved, but another entry is decided first, and still gives some of this. Why shows which.',
  'denied-unchecked': 'The denial was saved, but its effect could not be checked. Use Why to check it.',
  lifted: 'The denial was lifted.',
  owner: 'The owner was changed.',
  closed: 'This object no longer inherits access.',
  opened: 'This object now inherits access.',
  joined: 'The membership was saved.',
  'joined-new': 'The membership was saved. That name had not been used here before, so check its spelling.',
  left: 'The membership was ended.',
  offboarded: 'Offboarding is complete. Any denials were kept.',
} as const;

export type Notice = keyof typeof NOTICES;
