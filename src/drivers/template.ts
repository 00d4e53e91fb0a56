import { type Expression, type IdentifierNode, isExpression, PostgresQueryCompiler, type SqlBool } from 'kysely';
import { ForeignColumn } from '../acl/foreign-column.js';
import { asIdentifier } from '../store/connection/schema-name.js';
import { invalid } from '../support/errors.js';
import { show } from '../support/text.js';

/** What `acl.where` gives. */
export type Condition = Expression<SqlBool>;

/** SQL as a tagged template has it: there is a value between each two strings. */
interface Template {
  readonly strings: readonly string[];
  readonly values: readonly unknown[];
}

/** No SQL text can hold it. */
const GAP = '\0';

class TemplateCompiler extends PostgresQueryCompiler {
  protected override getCurrentParameterPlaceholder(): string {
    return GAP;
  }

  // With escapes, so that no library takes a `?` or a `$1` in a name for a parameter.
  protected override visitIdentifier({ name }: IdentifierNode): void {
    this.append(asIdentifier(name));
  }
}

/** `library` is the one whose column objects may stand among the values. */
export function templateOf(condition: Condition, library?: ForeignColumn['library']): Template {
  if (!isExpression(condition)) {
    const hint = 'then' in Object(condition) ? ' Await it first.' : '';
    throw invalid(`condition must be the result of acl.where, but is ${show(condition)}.${hint}`);
  }
  const node = condition.toOperationNode() as Parameters<TemplateCompiler['compileQuery']>[0];
  const { sql, parameters } = new TemplateCompiler().compileQuery(node, { queryId: '' });
  const values = parameters.map((value) => (ForeignColumn.is(value) ? value.for(library) : value));
  return { strings: sql.split(GAP), values };
}
