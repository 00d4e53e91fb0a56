import { z } from 'zod';
import { AclError } from '../support/errors.js';
import { needsBitwise, type Semantics } from './permission.js';
import { mergeSharing, type RecordedSharing, redefineSharing } from './recorded-roles.js';
import { bitsByName, type DeclaredSharing, NAME, NAME_RULE } from './roles.js';
import type { DeclaredTracking } from './tracking.js';

/** What gives stored entries their meaning, and so is recorded beside them. */
export interface Settings extends RecordedSharing {
  readonly semantics: Semantics;
  readonly permissions: Readonly<Record<string, number>>;
}

/** The settings that a program states. What it leaves out comes from the database. */
export interface DeclaredSettings extends DeclaredSharing, DeclaredTracking {
  readonly semantics?: Semantics | undefined;
  readonly permissions?: Readonly<Record<string, number>> | undefined;
}

export const semanticsSchema = z.enum(['bitwise', 'spring']);

export const permissionsSchema = z.record(z.string(), z.number()).superRefine((permissions, context) => {
  const names = new Set(bitsByName().keys());
  const bits = new Set<number>();
  for (const [name, bit] of Object.entries(permissions)) {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', path: [name], message });
    if (!NAME.test(name)) refuse(NAME_RULE);
    if (names.has(name.toLowerCase())) refuse('this name is taken (case is ignored); choose another');
    if (bit < 32 || bit !== bit >>> 0 || (bit & (bit - 1)) !== 0) refuse('expected one bit, from 32 to 2 ** 31');
    if (bits.has(bit)) refuse(`another permission has bit ${bit}; choose a free one`);
    names.add(name.toLowerCase());
    bits.add(bit);
  }
});

function conflict(declared: string, recorded: string): AclError {
  return new AclError(
    'SETTINGS_CONFLICT',
    `This program says ${declared}, but the database records ${recorded}. Correct the option, or change the ` +
      'meaning of the stored entries on purpose with migrate({ redefine: true }).',
  );
}

/** The recorded settings with what the program adds to them. Throws if the two contradict each other. */
export function mergeSettings(recorded: Settings, declared: DeclaredSettings): Settings {
  if (declared.semantics !== undefined && declared.semantics !== recorded.semantics) {
    throw conflict(`semantics '${declared.semantics}'`, `'${recorded.semantics}'`);
  }
  const permissions = new Map(Object.entries(recorded.permissions));
  for (const [name, bit] of Object.entries(declared.permissions ?? {})) {
    for (const [recordedName, recordedBit] of permissions) {
      const sameName = recordedName.toLowerCase() === name.toLowerCase();
      if (sameName !== (recordedBit === bit)) throw conflict(`${name} = ${bit}`, `${recordedName} = ${recordedBit}`);
      if (sameName) permissions.delete(recordedName);
    }
    permissions.set(name, bit);
  }
  const { sharing } = mergeSharing(recorded, declared);
  return consistent(
    { semantics: recorded.semantics, permissions: Object.fromEntries(permissions), ...sharing },
    declared,
  );
}

/** The program's settings in place of the recorded ones. What it leaves out stays. */
export function redefineSettings(recorded: Settings, declared: DeclaredSettings): Settings {
  const { semantics = recorded.semantics, permissions = recorded.permissions } = declared;
  const sharing = redefineSharing(recorded, declared, { before: recorded.permissions, after: permissions });
  return consistent({ semantics, permissions, ...sharing }, declared);
}

function consistent(settings: Settings, declared: DeclaredSettings): Settings {
  requireSemanticsAllow({ ...settings, sharePermission: declared.sharePermission });
  const bits = bitsByName(settings.permissions);
  const clash = Object.keys(settings.roles ?? {}).find((name) => bits.has(name.toLowerCase()));
  if (clash === undefined) return settings;
  throw new AclError(
    'SETTINGS_CONFLICT',
    `${clash} would be both a role and a permission, as the database records one of them. Choose another name.`,
  );
}

export function requireSemanticsAllow({
  semantics,
  roles = {},
  ownerHas = {},
  sharePermission,
}: DeclaredSettings): void {
  if (semantics !== 'spring') return;
  if (Object.keys(roles).length > 0) throw needsBitwise('objectRoles');
  if (Object.values(ownerHas).some(Boolean)) throw needsBitwise('ownerHas');
  if (sharePermission !== undefined) throw needsBitwise('sharePermission');
}

export function addsPermissions(merged: Settings, recorded: Settings): boolean {
  return Object.keys(merged.permissions).length > Object.keys(recorded.permissions).length;
}

/** Whether some recorded name or entry would mean something else. */
export function changesMeaning(next: Settings, recorded: Settings): boolean {
  const bits = bitsByName(next.permissions);
  const moved = Object.entries(recorded.permissions).some(([name, bit]) => bits.get(name.toLowerCase()) !== bit);
  return moved || next.semantics !== recorded.semantics;
}
