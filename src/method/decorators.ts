import { invalid } from '../support/errors.js';
import { isObjectPrototype } from '../support/realms.js';
import { type Guard, inheritedBy, notReplacedBy, offerAlternatives } from './guards.js';
import type { Runtime } from './runtime.js';
import { type Method, secureFunction } from './secure-function.js';
import { type Class, watchConstruction } from './watch-construction.js';

type Key = string | symbol;
type GuardTable = WeakMap<object, Map<Key, readonly Guard[]>>;

/** Every method of an object, own or inherited, with the object that holds it. */
export function methodsOf(object: object): Map<Key, { holder: object; method: Method }> {
  const seen = new Set<Key>(['constructor']);
  const methods = new Map<Key, { holder: object; method: Method }>();
  for (let holder = object; holder && !isObjectPrototype(holder); holder = Object.getPrototypeOf(holder)) {
    for (const key of Reflect.ownKeys(holder)) {
      const method = Object.getOwnPropertyDescriptor(holder, key)?.value;
      if (!seen.has(key) && typeof method === 'function') methods.set(key, { holder, method });
      seen.add(key);
    }
  }
  return methods;
}

/** Attaches guards to methods and classes, as standard and as experimental decorators. */
export class Decorators {
  readonly #runtime: Runtime;
  readonly #metadata: symbol;
  /**
   * The guards that methods declare, by prototype, or for standard decorators by the class's metadata object. They
   * cannot be read off the method, which another decorator may have wrapped since.
   */
  readonly #declared: GuardTable = new WeakMap();
  /** Inherited methods that a class rule has put on a subclass. Their `orClass` belongs to the class above. */
  readonly #copied = new WeakMap<object, Set<Key>>();
  /** The guards that methods have from their classes, and from the methods that they override. */
  readonly #received: GuardTable = new WeakMap();
  /** The rules that stand on a class or, under strict, on the nearest class above it that has any. By prototype. */
  readonly #ofClass = new WeakMap<object, readonly Guard[]>();
  /** The prototypes whose overrides have been seen to. */
  readonly #examined = new WeakSet<object>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    // Without this symbol, which Node lacks, TypeScript gives a class's decorators no metadata object to share.
    (Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');
    this.#metadata = Symbol.metadata;
  }

  /** Compiles at once, so that a bad rule fails where it is written, and again for each site, which owns its guards. */
  with(compile: () => readonly Guard[]): (...site: unknown[]) => unknown {
    compile();
    return (target, second, descriptor) => {
      const guards = compile();
      if (typeof second === 'object' && second !== null)
        return this.#standard(guards, target, second as DecoratorContext);
      if (second === undefined && typeof target === 'function') return this.#onClass(guards, target, undefined);

      const { value } = (descriptor ?? {}) as PropertyDescriptor;
      if (typeof value !== 'function') throw notAMethod(second);
      const owner = typeof target === 'function' ? target : (target as object).constructor;
      const name = `${owner.name}.${String(second)}`;
      return Object.assign(descriptor as object, {
        value: this.#onMethod(guards, value, target as object, second as Key, name),
      });
    };
  }

  /** What the method of this name declares in the prototype or class that holds it. */
  declaredBy(holder: object, key: Key, metadata?: object): readonly Guard[] {
    const owner = Object.hasOwn(holder, 'constructor') ? holder.constructor : {};
    const ofClass: object | undefined = metadata ?? Object.getOwnPropertyDescriptor(owner, this.#metadata)?.value;
    return this.#declared.get(holder)?.get(key) ?? (ofClass && this.#declared.get(ofClass)?.get(key)) ?? [];
  }

  /** Under strict, gives the overrides in an object's classes the rules that they override. Otherwise warns of them. */
  readonly examine = (instance: unknown): void => {
    if (typeof instance === 'object' && instance !== null) this.#examine(Object.getPrototypeOf(instance));
  };

  #examine(prototype: object | null, metadata?: object): void {
    if (!prototype || isObjectPrototype(prototype) || this.#examined.has(prototype)) return;
    const parent: object | null = Object.getPrototypeOf(prototype);
    this.#examine(parent);
    for (const [key, { holder }] of methodsOf(parent ?? {})) {
      const method: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
      if (typeof method !== 'function') continue;
      const above = [...(this.#received.get(holder)?.get(key) ?? []), ...this.declaredBy(holder, key)];
      const inherited = inheritedBy(this.declaredBy(prototype, key, metadata), above);
      if (inherited.length === 0) continue;
      const name = nameOf(prototype, key);
      if (this.#runtime.settings.strict) this.#give(prototype, key, method as Method, inherited, name);
      else {
        this.#runtime.warnOnce(
          `${name} overrides a method that has a rule, and does not inherit it. Repeat the rule, or pass strict: true to createSecurity.`,
        );
      }
    }
    if (parent && this.#runtime.settings.strict) this.#coverAdded(prototype, parent);
    this.#examined.add(prototype);
  }

  /** As in Spring, a class without rules has those of the class above it, for the methods that it adds. */
  #coverAdded(prototype: object, parent: object): void {
    const guards = this.#ofClass.get(parent);
    if (!guards || this.#ofClass.has(prototype)) return;
    for (const [key, { holder, method }] of methodsOf(prototype)) {
      if (holder !== prototype || key in parent) continue;
      const applying = notReplacedBy(this.declaredBy(prototype, key), guards, false);
      if (applying.length > 0) this.#give(prototype, key, method, applying, nameOf(prototype, key));
    }
    this.#ofClass.set(prototype, guards);
  }

  #standard(guards: readonly Guard[], target: unknown, context: DecoratorContext): unknown {
    if (context.kind === 'class') return this.#onClass(guards, target as Class, context.metadata);
    if (context.kind !== 'method') throw notAMethod(context.name);
    const holder = context.static || context.private ? undefined : context.metadata;
    const { examine } = this;
    if (holder) {
      context.addInitializer(function () {
        examine(this);
      });
    }
    return this.#onMethod(guards, target as Method, holder ?? {}, context.name, String(context.name));
  }

  #onMethod(guards: readonly Guard[], method: Method, holder: object, key: Key, name: string): Method {
    record(this.#declared, holder, key, [...guards, ...(this.#declared.get(holder)?.get(key) ?? [])]);
    return secureFunction(this.#runtime, method, guards, name, { onCall: this.examine });
  }

  #onClass(guards: readonly Guard[], target: Class, metadata: object | undefined): Class | undefined {
    const { name, prototype } = target;
    const { strict } = this.#runtime.settings;
    if (guards.some((guard) => 'alternatives' in guard && guard.alternatives))
      throw invalid('orClass belongs on a method.');
    this.#ofClass.set(prototype, [...guards, ...(this.#ofClass.get(prototype) ?? [])]);
    this.#examine(prototype, metadata);
    for (const [key, { holder, method }] of methodsOf(prototype)) {
      const own = this.declaredBy(holder, key, holder === prototype ? metadata : undefined);
      if (holder === prototype && !this.#copied.get(prototype)?.has(key)) offerAlternatives(own, guards);
      const applying = notReplacedBy(own, guards, !strict);
      if (applying.length === 0) continue;
      if (holder !== prototype) this.#copied.set(prototype, (this.#copied.get(prototype) ?? new Set()).add(key));
      record(this.#declared, prototype, key, own);
      record(this.#received, prototype, key, this.#received.get(holder)?.get(key) ?? []);
      this.#give(prototype, key, method, applying, `${name}.${String(key)}`);
    }
    // Code that holds on to the class as it was would miss its stand-in, so a mere warning is not worth one.
    return strict ? watchConstruction(target, (made) => this.#examine(made)) : undefined;
  }

  #give(prototype: object, key: Key, method: Method, guards: readonly Guard[], name: string): void {
    const value = secureFunction(this.#runtime, method, guards, name, { onCall: this.examine });
    Object.defineProperty(prototype, key, { value, writable: true, configurable: true });
    record(this.#received, prototype, key, [...guards, ...(this.#received.get(prototype)?.get(key) ?? [])]);
  }
}

function record(table: GuardTable, holder: object, key: Key, guards: readonly Guard[]): void {
  table.set(holder, (table.get(holder) ?? new Map()).set(key, guards));
}

function nameOf(prototype: object, key: Key): string {
  return `${prototype.constructor?.name}.${String(key)}`;
}

function notAMethod(name: unknown): Error {
  return invalid(
    `A rule can stand on a method or a class, and ${String(name)} is neither. Use security.secure for it.`,
  );
}
