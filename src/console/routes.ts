import { AclError, type AclErrorCode, reasonOf } from '../support/errors.js';
import { hrefOf, withQuery } from './addresses.js';
import { deny, liftDenial } from './changes/denials.js';
import { removeAccess, setAccess } from './changes/grants.js';
import { addMember, endMembership, joinGroup } from './changes/memberships.js';
import { offboard } from './changes/offboarding.js';
import { setInherits, setOwner } from './changes/placement.js';
import type { Form } from './form.js';
import { seeOther } from './responses.js';
import { accessScreen } from './screens/access.js';
import { findScreen } from './screens/find.js';
import { healthScreen } from './screens/health.js';
import { historyScreen } from './screens/history.js';
import { objectScreen } from './screens/object.js';
import { offboardScreen } from './screens/offboard.js';
import { whoScreen } from './screens/who.js';
import { whyScreen } from './screens/why.js';
import { errorView, questionView } from './views/dialogs.js';
import { fingerprintOf, render } from './views/render.js';
import type { Planner, Screen, Visit } from './visit.js';

/** A form posts to the page that it is on, and names its change in the query's `do`. */
const ROUTES = new Map<string, [Screen, changes?: Record<string, Planner>]>([
  ['', [findScreen]],
  [
    'object',
    [
      objectScreen,
      {
        add: setAccess,
        deny,
        remove: removeAccess,
        lift: liftDenial,
        owner: setOwner,
        close: setInherits,
        reopen: setInherits,
      },
    ],
  ],
  ['access', [accessScreen, { change: setAccess }]],
  ['why', [whyScreen]],
  [
    'who',
    [whoScreen, { join: joinGroup, 'add-member': addMember, leave: endMembership, 'remove-member': endMembership }],
  ],
  ['offboard', [offboardScreen, { offboard }]],
  ['history', [historyScreen]],
  ['health', [healthScreen]],
]);

const STATUSES: Partial<Record<AclErrorCode, number>> = {
  ACCESS_DENIED: 403,
  DATABASE_ERROR: 503,
  WRITE_CONFLICT: 503,
  INVALID_ARGUMENT: 400,
  INVALID_ID: 400,
};

/** The field that the library's refusal is about. */
const FIELDS: Partial<Record<AclErrorCode, string>> = { UNSAFE_EXPIRY: 'until', CYCLE: 'name' };

export async function route(visit: Visit): Promise<Response> {
  const { path, posted } = visit;
  const [screen, changes = {}] = ROUTES.get(path) ?? [];
  if (!screen || (posted && !Object.hasOwn(changes, posted.name))) {
    return render(
      visit,
      errorView(
        404,
        'There is no such page',
        'Check the address. If the console has just been mounted, check that its basePath option is the whole path to it.',
      ),
    );
  }
  try {
    if (posted && !posted.isCancelled) return await change(visit, posted, changes[posted.name] as Planner, screen);
    return await render(visit, await screen(visit));
  } catch (error) {
    if (!(error instanceof AclError)) throw error;
    return render(visit, errorView(STATUSES[error.code] ?? 500, 'This page cannot be shown', reasonOf(error)));
  }
}

/** Asks first unless the change is routine. After a fault, it shows the form again with what was typed. */
async function change(visit: Visit, form: Form, planner: Planner, screen: Screen): Promise<Response> {
  let status = 422;
  try {
    const plan = await planner(visit, form);
    if (plan && form.isValid) {
      // A yes is always compared. The change may look routine by now only because someone has removed that access.
      if (!plan.isRoutine || form.values.has('confirmed')) {
        const fingerprint = fingerprintOf(visit, plan.question);
        if (form.value('confirmed') !== fingerprint) return await render(visit, questionView(plan, fingerprint));
      }
      await plan.perform();
      const done = typeof plan.notice === 'string' ? plan.notice : await plan.notice();
      return seeOther(hrefOf(visit.settings.basePath, withQuery(plan.back, { done })));
    }
  } catch (error) {
    if (!(error instanceof AclError)) throw error;
    const field = FIELDS[error.code];
    if (field && form.values.has(field)) form.fail(field, reasonOf(error));
    else form.refuse(reasonOf(error));
    status = STATUSES[error.code] ?? status;
  }
  return render(visit, { ...(await screen(visit)), status });
}
