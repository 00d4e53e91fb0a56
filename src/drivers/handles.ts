import type { AdapterHandle } from '../store/connection/handle.js';
import type { Link } from '../store/connection/link.js';
import { sharedByCopies } from '../support/copies.js';
import { invalid } from '../support/errors.js';
import { show } from '../support/text.js';

const handles = sharedByCopies('handles', () => new WeakMap<object, AdapterHandle>());

/** One handle for each key, so that calls which wrap the same transaction share their batches and their turns. */
export function handleFor(key: object, makeLink: () => Link): AdapterHandle {
  let handle = handles.get(key);
  if (!handle) {
    handle = Object.freeze({ kyselyAclLink: makeLink() });
    handles.set(key, handle);
  }
  return handle;
}

export function unsuitable(adapter: string, wanted: string, given: unknown): Error {
  return invalid(`${adapter} takes ${wanted}, but was given ${show(given)}.`);
}
