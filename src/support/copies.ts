// A process can hold two copies of this package: two versions, or the ESM and the CommonJS build. What they have in
// common goes through Symbol.for, so it is a contract between releases. To change its shape, give it a new name.

const keyOf = (name: string): symbol => Symbol.for(`kysely-acl.${name}`);

/** One value for all copies. The first to ask makes it. */
export function sharedByCopies<Value>(name: string, make: () => Value): Value {
  const key = keyOf(name);
  if (!Object.hasOwn(globalThis, key)) Object.defineProperty(globalThis, key, { value: make() });
  return Reflect.get(globalThis, key);
}

/** Makes `instanceof` true for the instances of this class in every copy. A subclass keeps the ordinary test. */
export function recogniseAcrossCopies(target: { readonly prototype: object }, name: string): void {
  const brand = keyOf(name);
  Object.defineProperty(target.prototype, brand, { value: true });
  Object.defineProperty(target, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      if (this !== target) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && (value as Record<symbol, unknown>)[brand] === true;
    },
  });
}

/** The end of a message about an object whose insides only its own copy may use. */
export const FROM_ANOTHER_COPY =
  'comes from another copy of kysely-acl. Install one version (npm ls kysely-acl), and load it only by import or only by require.';
