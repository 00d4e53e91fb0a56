import type { VNode } from 'preact';
import type { Explanation } from '../../evaluator/explanation.js';
import { holderOf } from '../../model/caller.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { authority, isPublicName, type Sid, sidKey } from '../../model/sid.js';
import { objectQuery, pairPage } from '../addresses.js';
import { Form } from '../form.js';
import { doubtOf, linkedSid } from '../typed-names.js';
import { ObjectFields, SidFields } from '../views/field-groups.js';
import { GetForm, Lines, Submit } from '../views/fields.js';
import { Icon } from '../views/icons.js';
import { Link, ObjectLink, objectText, SidLink, sidText } from '../views/names.js';
import { Card, Heading } from '../views/parts.js';
import type { Screen, Visit } from '../visit.js';
import { Drawing, type Outcome, VERDICTS, verdictOf } from './why-drawing.js';

/** Permissions that were decided in the same way share one drawing. Grants come first, and no entry last. */
function grouped(answers: readonly [permission: string, Explanation][]): [string[], Explanation][] {
  const groups = new Map<string, [string[], Explanation]>();
  for (const [permission, explanation] of answers) {
    const { reason, entry, source, path, via } = explanation;
    const key = JSON.stringify([reason, entry?.role, entry?.expiresAt, source, path, via]);
    if (!groups.get(key)?.[0].push(permission)) groups.set(key, [[permission], explanation]);
  }
  const rank = ({ granted, entry }: Explanation): number => (granted ? 0 : entry ? 1 : 2);
  return [...groups.values()].sort(([, a], [, b]) => rank(a) - rank(b));
}

async function answer(visit: Visit, sid: Sid, object: ObjectIdentity, presented: readonly string[]): Promise<VNode> {
  const { acl, catalog, inspect, settings } = visit;
  const caller = holderOf(sid, presented);
  const explain = async ([name]: readonly [string, number]): Promise<[string, Explanation]> => [
    name,
    await acl.explain(caller, object, name),
  ];
  const [answers, held, lineage, doubts] = await Promise.all([
    Promise.all(catalog.permissions.map(explain)),
    acl.authoritiesOf(caller),
    inspect.lineage(object),
    Promise.all([sid, ...presented.map(authority)].map((each) => doubtOf(visit, each))),
  ]);
  const outcomes = await Promise.all(
    grouped(answers).map(async ([permissions, explanation]): Promise<Outcome> => {
      const { via } = explanation;
      const expiries = via.slice(1).map(({ name }, index) => inspect.membershipExpiry(via[index] as Sid, name));
      return { permissions, explanation, expiries: await Promise.all(expiries) };
    }),
  );
  const groups = held.filter((name) => sidKey({ kind: 'authority', name }) !== sidKey(sid));
  const owner = lineage[0]?.owner;
  const owns = owner && (sidKey(owner) === sidKey(sid) || (owner.kind === 'authority' && held.includes(owner.name)));
  const isAdmin = held.includes(inspect.adminAuthority);
  const anchorOf = (permission: string): string =>
    `path-${outcomes.findIndex((each) => each.permissions.includes(permission))}`;
  return (
    <>
      {doubts.map((doubt) => doubt?.warning)}
      <Card
        id="answer"
        title="Permissions"
        hint={
          <>
            <SidLink sid={sid} /> on <ObjectLink object={object} />
          </>
        }
      >
        <ul class="verdicts">
          {answers.map(([permission, explanation]) => {
            const { tone, icon, word } = VERDICTS[verdictOf(explanation)];
            return (
              <li key={permission}>
                <a class={`verdict ${tone}`} href={`#${anchorOf(permission)}`}>
                  <Icon name={icon} />
                  <b>{permission}</b> <span>{word}</span>
                </a>
              </li>
            );
          })}
        </ul>
        {(owns || isAdmin) && (
          <p>
            As {isAdmin ? 'an administrator' : 'the owner'}, they may also be able to change who has access, whatever
            these answers are.
          </p>
        )}
        <p class="quiet small">
          Expired access does not appear here, but the{' '}
          <Link to={{ path: 'history', query: objectQuery(object) }}>history</Link> has it.
          {!settings.readOnly && catalog.semantics === 'bitwise' && (
            <>
              {' '}
              To give or remove access, <Link to={pairPage('access', object, sid)}>change their direct access</Link>.
            </>
          )}
        </p>
      </Card>
      {outcomes.map((outcome, index) => (
        <Drawing key={index} id={`path-${index}`} {...{ outcome, sid, groups, object, lineage }} />
      ))}
    </>
  );
}

const MOST_PRESENTED = 200;

/** One to a line, since the name of a directory's group has commas. */
function presentedIn(form: Form): string[] {
  const names = form
    .value('with')
    .split('\n')
    .flatMap((name) => form.text('with', undefined, name.trim()) ?? []);
  if (names.length > MOST_PRESENTED) form.fail('with', `Give at most ${MOST_PRESENTED} groups.`);
  if (names.some(isPublicName)) form.fail('with', 'The public is counted already. Leave it out.');
  return names;
}

export const whyScreen: Screen = async (visit) => {
  const { inspect, query } = visit;
  const form = new Form('why', query);
  // A link from an object or a person fills in only half of the form, which is no fault.
  const isAsked = query.has('kind') && (query.has('type') || query.has('every'));
  const [sid, object, presented] = isAsked ? [await linkedSid(visit, form), form.object(), presentedIn(form)] : [];
  const result =
    sid && object && presented && form.isValid && (await form.trying(() => answer(visit, sid, object, presented)));

  const body = (
    <>
      <Heading
        title="Why"
        below="What one person or group may do with one object, and the entry that decided each answer."
      />
      <div class="card">
        <GetForm path="why">
          <SidFields form={form} withPublic />
          <ObjectFields form={form} types={await inspect.types()} ifNone="Choose…" />
          <Lines form={form} name="with" label="Groups from their sign-in" />
          <Submit>Explain</Submit>
        </GetForm>
      </div>
      {result}
    </>
  );
  const title = sid && object ? `Why: ${sidText(sid)} on ${objectText(object)}` : 'Why';
  return { title, body, status: form.isValid ? 200 : 400 };
};
