import type { VNode } from 'preact';

/** Strokes on a grid of 20 by 20. */
const PATHS = {
  person: 'M10 3.5a3 3 0 1 0 0 6 3 3 0 0 0 0-6ZM4 16.5c.5-2.8 2.8-4.2 6-4.2s5.5 1.4 6 4.2',
  group:
    'M7.5 4.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5ZM2.5 16c.3-2.5 2.2-3.7 5-3.7s4.7 1.2 5 3.7M13 4.7a2.4 2.4 0 0 1 0 4.6M14.7 12.6c1.6.5 2.6 1.6 2.8 3.4',
  public: 'M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14ZM3 10h14M10 3c-3.5 3.5-3.5 10.5 0 14M10 3c3.5 3.5 3.5 10.5 0 14',
  object: 'M5 3h6.5L15 6.5V17H5ZM11 3v4h4',
  every: 'M7 3h9v11H7ZM4 6v11h9',
  lock: 'M5 9h10v8H5ZM7 9V6.5a3 3 0 0 1 6 0V9',
  yes: 'm4.5 10.5 3.5 3.5 7.5-8',
  no: 'm5.5 5.5 9 9m0-9-9 9',
  none: 'M5 10h10',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: the text beside it says the same. */
export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
