import type { VNode } from 'preact';
import type { Plan, Question, View } from '../visit.js';
import { Submit } from './fields.js';
import { Link } from './names.js';
import { usePage } from './page-context.js';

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

/** Posts the same form to the same address again, this time confirmed. */
function Confirmation({ plan, question }: { plan: Plan; question: Question }): VNode {
  const { visit, href } = usePage();
  const typed = [...(visit.posted?.values ?? [])].filter(([name]) => name !== 'confirmed');
  return (
    <form class="card dialog" method="post" action={`${href({ path: visit.path })}?${visit.query}`}>
      <h1>{question.title}</h1>
      {question.details}
      {[...typed, ['confirmed', 'yes']].map(([name, value], index) => (
        <input key={index} type="hidden" name={name} value={value} />
      ))}
      <div class="buttons">
        <Submit tone="danger">{question.yes}</Submit>
        <Link to={plan.back} class="button">
          Cancel
        </Link>
      </div>
    </form>
  );
}

export function questionView(plan: Plan, question: Question): View {
  return { title: question.title, body: <Confirmation plan={plan} question={question} /> };
}
