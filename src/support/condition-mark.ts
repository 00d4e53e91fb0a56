/**
 * Knex and Prisma read an object's keys as columns. To them a condition, or a promise of one, would be an empty filter,
 * which matches every row. This key makes them fail instead, and their error quotes it.
 */
const MARK = { 'await this, and pass it through toKnex or toPrisma': true };

export function markedAsCondition<Condition extends object>(build: () => Promise<Condition>): Promise<Condition> {
  const marked = build().then((condition) => Object.assign(condition, MARK));
  return Object.assign(marked, MARK);
}
