import { Name } from '../views/names.js';
import { Callout, Card, counted, Heading } from '../views/parts.js';
import type { Screen } from '../visit.js';

export const healthScreen: Screen = async ({ acl }) => {
  const findings = (await acl.doctor()).sort((a, b) => Number(a.severity === 'note') - Number(b.severity === 'note'));
  const problems = findings.filter(({ severity }) => severity === 'problem').length;
  const body = (
    <>
      <Heading
        title="Health"
        below="The schema, its triggers and the stored ACLs, checked just now. Nothing was changed."
      />
      <Callout tone={problems > 0 ? 'bad' : 'good'}>
        {problems > 0
          ? `${counted(problems, 'problem')} found. Pass this page on to whoever runs the database.`
          : 'No problems found.'}
      </Callout>
      {findings.map(({ severity, code, count, summary, examples, remedy }, index) => (
        <Card key={index} id={`finding-${index}`} title={summary.replace(/^\w/, (first) => first.toUpperCase())}>
          <p class="rights">
            <span class={severity === 'problem' ? 'tag bad' : 'tag warn'}>{severity}</span>
            <code>{code}</code>
            <span class="quiet">{counted(count, 'case')}</span>
          </p>
          <ul class="list">
            {examples.map((example) => (
              <li key={example}>
                <Name text={example} />
              </li>
            ))}
            {count > examples.length && (
              <li class="quiet">and {(count - examples.length).toLocaleString('en')} more</li>
            )}
          </ul>
          <p>
            <b>What to do.</b> <Name text={remedy} />
          </p>
        </Card>
      ))}
    </>
  );
  return { title: 'Health', body };
};
