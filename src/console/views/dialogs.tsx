import type { VNode } from 'preact';
import type { Plan, View } from '../visit.js';
import { Link } from './names.js';
import { usePage } from './page-context.js';
import { Callout } from './parts.js';

export function errorView(status: number, title: string, reason: string): View {
  const body = (
    <div class="card dialog">
      <h1>{title}</h1>
      <p>{reason}</p>
      <p class="buttons">
        <Link to={{ path: '' }} class="button">
          Go to Find
        </Link>
      </p>
    </div>
  );
  return { status, title, body };
}

/**
 * Posts the same form to the same address again. Only the yes button sends the fingerprint of the question. Nothing has
 * the focus and no field takes it, so an Enter that is left over from the form presses neither button.
 */
function Confirmation({ plan: { question, back }, fingerprint }: { plan: Plan; fingerprint: string }): VNode {
  const { visit, href } = usePage();
  const typed = [...(visit.posted?.values ?? [])].filter(([name]) => name !== 'confirmed');
  return (
    <form class="card dialog" method="post" action={`${href({ path: visit.path })}?${visit.query}`}>
      <h1>{question.title}</h1>
      {visit.posted?.values.has('confirmed') && (
        <Callout tone="warn" role="alert">
          Something has changed since you were asked, so nothing was done. Read this again.
        </Callout>
      )}
      {question.details}
      {typed.map(([name, value], index) => (
        <input key={index} type="hidden" name={name} value={value} />
      ))}
      <div class="buttons">
        <button type="submit" name="confirmed" value={fingerprint} class="button danger">
          {question.yes}
        </button>
        {typed.length > 0 ? (
          <button type="submit" name="cancelled" value="yes" class="button">
            Cancel
          </button>
        ) : (
          <Link to={back} class="button">
            Cancel
          </Link>
        )}
      </div>
    </form>
  );
}

export function questionView(plan: Plan, fingerprint: string): View {
  return { title: plan.question.title, body: <Confirmation plan={plan} fingerprint={fingerprint} /> };
}
