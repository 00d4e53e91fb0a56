import { Guard } from 'kysely-acl/nest';

Guard(({ params }) => params.id?.startsWith('a') === true);
Guard<{ parent: { id: number } }>(({ params, hasPermission }) => hasPermission(params.parent.id, 'Report', 'read'));
// @ts-expect-error The field has no such argument.
Guard<{ id: number }>(({ params }) => params.di > 0);
