import type { ComponentChildren, VNode } from 'preact';
import type { Page } from '../../acl/internal/inspection.js';
import { withQuery } from '../addresses.js';
import { Link } from './names.js';
import { usePage } from './page-context.js';

interface Children {
  readonly children?: ComponentChildren;
}

export function Heading(
  props: Children & { above?: ComponentChildren; title: ComponentChildren; below?: ComponentChildren },
): VNode {
  return (
    <div class="heading">
      <div>
        {props.above}
        <h1>{props.title}</h1>
        {props.below && <p class="quiet">{props.below}</p>}
      </div>
      {props.children && <div class="buttons">{props.children}</div>}
    </div>
  );
}

export function Card({
  id,
  title,
  hint,
  children,
}: Children & { id: string; title: string; hint?: ComponentChildren }): VNode {
  return (
    <section class="card" id={id} aria-labelledby={`${id}-title`}>
      <h2 id={`${id}-title`}>{title}</h2>
      {hint && <p class="quiet">{hint}</p>}
      {children}
    </section>
  );
}

export function Callout({
  tone,
  role,
  children,
}: Children & { tone: 'plain' | 'good' | 'warn' | 'bad'; role?: 'alert' | 'status' }): VNode {
  return (
    <p class={`callout ${tone}`} role={role}>
      {children}
    </p>
  );
}

const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

export function Moment({ at, hasSeconds }: { at: Date; hasSeconds?: boolean }): VNode {
  const text = at.toISOString();
  const time = text.slice(text.indexOf('T') + 1, hasSeconds ? -5 : -8);
  return (
    <time datetime={text}>
      <span>{DATE.format(at)},</span> <span>{time} UTC</span>
    </time>
  );
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

interface ListProps<Row> {
  /** The id of its card, and the name of its cursor in the query. */
  readonly name: string;
  readonly page: Page<Row>;
  readonly ifEmpty: ComponentChildren;
}

function Paged<Row>({ name, page, ifEmpty, children }: ListProps<Row> & Children): VNode {
  const { visit, address } = usePage();
  const to = (after?: string) => ({ ...withQuery(address, { [name]: after }), fragment: name });
  const isLater = Boolean(visit.query.get(name));
  return (
    <>
      {page.rows.length > 0 ? children : <p class="empty">{isLater ? 'There are no more.' : ifEmpty}</p>}
      {(isLater || page.next) && (
        <p class="pager">
          {isLater && (
            <Link to={to()} class="button">
              First page
            </Link>
          )}
          {page.next && (
            <Link to={to(page.next)} class="button next">
              Next page
            </Link>
          )}
        </p>
      )}
    </>
  );
}

export function List<Row>({ item, ...list }: ListProps<Row> & { item: (row: Row) => ComponentChildren }): VNode {
  return (
    <Paged {...list}>
      <ul class="list">
        {list.page.rows.map((row, index) => (
          <li key={index}>{item(row)}</li>
        ))}
      </ul>
    </Paged>
  );
}

/** By heading. A heading decides its column's width, through the stylesheet. */
export type Columns<Row> = Record<string, ((row: Row) => ComponentChildren) | false>;

export function Table<Row>({ columns, ...list }: ListProps<Row> & { columns: Columns<Row> }): VNode {
  const shown = Object.entries(columns).flatMap(([heading, cell]) => (cell ? [{ heading, cell }] : []));
  return (
    <Paged {...list}>
      <table>
        <thead>
          <tr>
            {shown.map(({ heading }) => (
              <th key={heading} scope="col" data-column={heading}>
                <span class={heading === 'Actions' ? 'unseen' : undefined}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {list.page.rows.map((row, index) => (
            <tr key={index}>
              {shown.map(({ heading, cell }) => (
                <td key={heading} data-column={heading}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Paged>
  );
}
