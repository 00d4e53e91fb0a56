import type { ComponentChildren, VNode } from 'preact';
import { type Address, withQuery } from '../addresses.js';
import { Form } from '../form.js';
import { usePage } from './page-context.js';

/** The posted form if it is this one, so that its fields show what was typed. */
export function useForm(name: string, initial?: URLSearchParams): Form {
  const { posted } = usePage().visit;
  return posted?.name === name ? posted : new Form(name, initial);
}

export function PostForm(props: { name: string; to?: Address; class?: string; children: ComponentChildren }): VNode {
  const { href, address } = usePage();
  return (
    <form
      method="post"
      action={href(withQuery(props.to ?? address, { do: props.name }))}
      class={props.class ?? 'fields'}
    >
      {props.children}
    </form>
  );
}

/** A form that folds away. When it comes back with what was typed, it is open and the keyboard is taken to it. */
export function Drawer({ form, title, children }: { form: Form; title: string; children: ComponentChildren }): VNode {
  return (
    <details open={form.isCancelled || !form.isValid}>
      <summary autofocus={form.isCancelled}>{title}</summary>
      <PostForm name={form.name}>{children}</PostForm>
    </details>
  );
}

export function GetForm({ path, children }: { path: string; children: ComponentChildren }): VNode {
  return (
    <form method="get" action={usePage().href({ path })} class="fields">
      {children}
    </form>
  );
}

/** A button in a row. `label` says which row, for those who cannot see it. */
export function RowButton({
  name,
  to,
  label,
  children,
}: {
  name: string;
  to: Address;
  label: string;
  children: string;
}): VNode {
  return (
    <PostForm name={name} to={to} class="row-form">
      <button type="submit" class="row-button" aria-label={label}>
        {children}
      </button>
    </PostForm>
  );
}

export function Submit({ tone = 'primary', children }: { tone?: 'primary' | 'secondary'; children: string }): VNode {
  return (
    <button type="submit" class={`button ${tone}`}>
      {children}
    </button>
  );
}

interface FieldProps {
  readonly form: Form;
  readonly name: string;
  readonly label: string;
  /** Whether it needs more width than most. */
  readonly isRoomy?: boolean;
}

const idOf = ({ form, name }: FieldProps): string => `${form.name}-${name}`;

/** Ties a control to its error, and takes the keyboard to the first one that is wrong. */
function faultOf(field: FieldProps): object {
  const { form, name } = field;
  if (!form.errors.has(name)) return {};
  const [first] = form.errors.keys();
  return { 'aria-invalid': 'true', 'aria-describedby': `${idOf(field)}-error`, autofocus: name === first };
}

function Fault(field: FieldProps): VNode | null {
  const message = field.form.errors.get(field.name);
  if (message === undefined) return null;
  return (
    <p class="fault" id={`${idOf(field)}-error`}>
      {message}
    </p>
  );
}

function Labelled({ children, class: kind, ...field }: FieldProps & { class: string; children: VNode }): VNode {
  return (
    <div class={`field ${field.isRoomy ? 'roomy' : kind}`}>
      <label for={idOf(field)}>{field.label}</label>
      {children}
      <Fault {...field} />
    </div>
  );
}

export function Input({
  type = 'text',
  placeholder,
  ...field
}: FieldProps & { type?: 'text' | 'search' | 'datetime-local'; placeholder?: string }): VNode {
  const { form, name } = field;
  const common = { id: idOf(field), name, value: form.value(name), placeholder, ...faultOf(field) };
  return (
    <Labelled {...field} class={type}>
      <input type={type as 'text'} autocomplete="off" autocapitalize="off" spellcheck={false} {...common} />
    </Labelled>
  );
}

export function Lines(field: FieldProps): VNode {
  const text = field.form.value(field.name);
  return (
    <Labelled {...field} class="roomy">
      <textarea
        id={idOf(field)}
        name={field.name}
        rows={Math.min(text.split('\n').length, 6)}
        placeholder="One to a line"
        spellcheck={false}
        {...faultOf(field)}
      >
        {text}
      </textarea>
    </Labelled>
  );
}

export type Choice = readonly [value: string, text: string];

export function Select({ choices, ...field }: FieldProps & { choices: readonly Choice[] }): VNode {
  return (
    <Labelled {...field} class="choice">
      <select id={idOf(field)} name={field.name} {...faultOf(field)}>
        {choices.map(([value, text]) => (
          <option key={value} value={value} selected={value === field.form.value(field.name)}>
            {text}
          </option>
        ))}
      </select>
    </Labelled>
  );
}

export function PermissionBoxes({ form, label }: Omit<FieldProps, 'name'>): VNode {
  const field = { form, label, name: 'permission' };
  const ticked = form.values.getAll(field.name);
  return (
    <fieldset>
      <legend>{label}</legend>
      {usePage().visit.catalog.permissions.map(([name], index) => (
        <label key={name}>
          <input
            type="checkbox"
            name={field.name}
            value={name}
            checked={ticked.includes(name)}
            {...(index === 0 && faultOf(field))}
          />
          {name}
        </label>
      ))}
      <Fault {...field} />
    </fieldset>
  );
}
