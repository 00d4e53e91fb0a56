import type { ModulesContainer } from '@nestjs/core';
import { sharedByCopies } from '../support/copies.js';
import { type AclError, invalid } from '../support/errors.js';
import { warn } from '../support/warn.js';

// Nest takes a guard anywhere, but runs it only before a handler that Nest itself calls. This finds the others.
// The metadata keys are spelt out, since most belong to packages that an application may not have installed.

interface Site {
  /** The method, or nothing for the class itself. */
  readonly key: string | symbol | undefined;
  readonly guard: object;
}

/** Where `@Guard` was written, by prototype. */
const sites = sharedByCopies('guardSites', () => new WeakMap<object, Site[]>());

const metadata = (key: string, target: object): unknown => Reflect.getMetadata(key, target);
const has = (key: string, target: object): boolean => Reflect.hasMetadata(key, target);
const methodOf = (holder: object, key: string | symbol): unknown => Object.getOwnPropertyDescriptor(holder, key)?.value;

function ignored(site: string, why: string): AclError {
  return invalid(`Nest would never run the @Guard on ${site}: ${why}.`);
}

const NO_HANDLER = 'Nest guards only its own handlers. Move it to a route, or use @security.preAuthorize';
const FIELDS_ARE_OFF =
  "guards are off for field resolvers. Give each GraphQLModule fieldResolverEnhancers: ['guards'], or use @security.preAuthorize";

const isField = (method: unknown): boolean =>
  ['graphql:resolve_property', 'graphql:resolve_reference'].some((key) => has(key, method as object));

/** Notes where a guard stands. It throws at once for a place that can never be a handler. */
export function noteSite(guard: object, target: object, key?: string | symbol, descriptor?: PropertyDescriptor): void {
  const isClass = typeof target === 'function';
  if (key === undefined ? !isClass || descriptor !== undefined : isClass || typeof descriptor?.value !== 'function') {
    throw ignored(`${(isClass ? target : target.constructor).name}.${String(key ?? 'constructor')}`, NO_HANDLER);
  }
  const holder: object = isClass ? target.prototype : target;
  sites.set(holder, [...(sites.get(holder) ?? []), { key, guard }]);
}

/** Throws if the application has a class with a `@Guard` that Nest would not run. */
export function checkSites(container: ModulesContainer): void {
  const modules = [...container.values()];
  const controllers = new Set(modules.flatMap(({ controllers }) => [...controllers.values()].flatMap(prototypesOf)));
  const others = modules.flatMap(({ providers, injectables, middlewares }) =>
    [...providers.values(), ...injectables.values(), ...middlewares.values()].flatMap(prototypesOf),
  );
  const graphqlOptions = modules.flatMap(({ providers }) => providers.get('GqlModuleOptions') ?? []);
  const guardsFields =
    graphqlOptions.length > 0 &&
    graphqlOptions.every(({ instance }) => Object(instance).fieldResolverEnhancers?.includes('guards'));

  for (const prototype of new Set([...controllers, ...others])) {
    const chain = chainOf(prototype);
    if (!chain.some((holder) => sites.has(holder))) continue;
    const { constructor: owner } = prototype;
    const isController = controllers.has(prototype);
    const isGateway = has('websockets:is_gateway', owner);
    const isHandler = (method: unknown): boolean => {
      if (typeof method !== 'function') return false;
      if (isController) return has('path', method) || has('microservices:pattern', method);
      if (isField(method)) return method.name !== '__resolveType';
      return has('graphql:resolver_type', method) || (isGateway && has('websockets:message_mapping', method));
    };
    const methods = chain.flatMap((holder) => Reflect.ownKeys(holder).map((key) => methodOf(holder, key)));
    const handlers = methods.filter(isHandler);

    for (const holder of chain) {
      for (const { key, guard } of sites.get(holder) ?? []) {
        if (key === undefined) {
          if (!isController && handlers.length === 0) throw ignored(owner.name, NO_HANDLER);
          if (!guardsFields && handlers.some(isField)) throw ignored(`${owner.name}'s fields`, FIELDS_ARE_OFF);
          continue;
        }
        const [method, site] = [methodOf(holder, key), `${owner.name}.${String(key)}`];
        if (typeof key === 'symbol' || !isHandler(method)) throw ignored(site, NO_HANDLER);
        if (!guardsFields && isField(method)) throw ignored(site, FIELDS_ARE_OFF);
        if (!(metadata('__guards__', method as object) as object[] | undefined)?.includes(guard)) {
          throw ignored(site, 'a decorator above it replaced the method. Put @Guard above that decorator');
        }
        warnIfOverridden(chain, key, site);
      }
    }
  }
}

const warned = new WeakSet<object>();

/** Nest keeps a method's guards on the function, so an override starts with none. */
function warnIfOverridden(chain: readonly object[], key: string, site: string): void {
  const method = chain.map((holder) => methodOf(holder, key)).find(Boolean);
  if (typeof method !== 'function' || has('__guards__', method) || warned.has(method)) return;
  warned.add(method);
  warn(`${site} overrides a method that has a @Guard, and Nest does not pass that on. Give it a @Guard of its own.`);
}

/** A request-scoped provider has only a class so far, and a value or a factory's result only an instance. */
function prototypesOf({ metatype, instance }: { metatype: unknown; instance: unknown }): object[] {
  return [Object(metatype).prototype, Object.getPrototypeOf(Object(instance))].filter(Boolean);
}

function chainOf(prototype: object | null): object[] {
  return prototype ? [prototype, ...chainOf(Object.getPrototypeOf(prototype))] : [];
}
