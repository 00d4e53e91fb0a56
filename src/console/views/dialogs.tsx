import type { VNode } from 'preact';
import type { Plan, View } from '../visit.js';
import { Submit } from './fields.js';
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

/** Posts the same form to the same address again, with the fingerprint of the question that was answered. */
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
      {[...typed, ['confirmed', fingerprint]].map(([name, value], index) => (
        <input key={index} type="hidden" name={name} value={value} />
      ))}
      <div class="buttons">
        <Submit tone="danger">{question.yes}</Submit>
        <Link to={back} class="button">
          Cancel
        </Link>
      </div>
    </form>
  );
}

export function questionView(plan: Plan, fingerprint: string): View {
  return { title: plan.question.title, body: <Confirmation plan={plan} fingerprint={fingerprint} /> };
}
