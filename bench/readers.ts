import type { Caller } from 'kysely-acl';

const teams = (count: number): string[] => Array.from({ length: count }, (_, index) => `TEAM_${index + 1}`);

export const sparse = { name: 'user-7', authorities: [] };
export const team = { name: 'user-8', authorities: ['TEAM_8'] };
export const dense = { name: 'user-9', authorities: ['ROLE_STAFF'] };

/** The workload has 200 teams. Another 300 are stored, with no entries. */
export const inTeams = (count: number) => ({ name: 'user-8', authorities: teams(count) });

/** By their share of the documents. */
export const READERS = {
  '0.02%': sparse,
  '0.5%': team,
  '1%': inTeams(2),
  '2%': inTeams(4),
  '4%': inTeams(8),
  '10%': inTeams(20),
  '85%': dense,
} satisfies Record<string, Caller>;

export type Share = keyof typeof READERS;
export type Reader = (typeof READERS)[Share];

export const SHARES = Object.keys(READERS) as Share[];

let visits = 0;

/** The same reader with one more authority, which has no entries. Nothing can have been remembered about them. */
export function unseen({ name, authorities }: Reader): Reader {
  return { name, authorities: [...authorities, `VISIT_${visits++}`] };
}
