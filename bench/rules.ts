import { createSecurity } from 'kysely-acl';
import type { Run } from './data.js';
import type { Figure } from './figure.js';
import { filterRuleMemory } from './memory.js';
import { dense } from './readers.js';
import { compare } from './timing.js';

const CALLS = 1000;

export async function* rules(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const { acl, roundTrip } = workload;
  const security = createSecurity({ acl, roleHierarchy: 'ROLE_STAFF > ROLE_USER' });
  const method = async (): Promise<number> => 1;
  for (const [form, secured] of [
    ['string', security.secure(method, { preAuthorize: "hasRole('USER')" })],
    ['function', security.secure(method, { preAuthorize: ({ hasRole }) => hasRole('USER') })],
  ] as const) {
    const calls = () =>
      security.runAs(dense, async () => {
        for (let call = 0; call < CALLS; call++) await secured();
      });
    const [baseline, ms] = await compare([roundTrip, calls]);
    const detail = `${((ms / CALLS) * 1000).toPrecision(3)} µs / ${baseline.toPrecision(2)} ms`;
    yield {
      name: `A call under a role-only ${form} rule`,
      value: ms / CALLS / baseline,
      unit: 'round trips',
      detail,
      required: 0.05,
    };
  }
  yield* filterRuleMemory(workload);
}
