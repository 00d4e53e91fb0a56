import { createAcl } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';

export { createRequestRules } from 'kysely-acl/http';
export { createJwt } from 'kysely-acl/tokens';

const acl = createAcl({ db: await openEmbedded(), permissions: { approve: 32 } });
await acl.hasPermission({ name: 'bo' }, 1, 'Report', 'approve');
// @ts-expect-error the published types know the permissions
await acl.hasPermission({ name: 'bo' }, 1, 'Report', 'aprove');
