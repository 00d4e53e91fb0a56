import type { Catalog } from '../model/catalog.js';
import { type ObjectIdentity, objectIdentity } from '../model/object-identity.js';
import { everyone, isPublic, type Sid, signedIn } from '../model/sid.js';
import { AclError } from '../support/errors.js';
import { faultOfText } from '../support/text.js';
import { kindOf, objectIn } from './addresses.js';

/** A moment as a `datetime-local` field holds it. The console shows and reads every time in UTC. */
export function toFieldValue(moment: Date): string {
  return moment.toISOString().slice(0, 16);
}

/** What was typed into one form, and what is wrong with it. A reader notes a fault, and then gives `undefined`. */
export class Form {
  readonly name: string;
  readonly values: URLSearchParams;
  /** By field. */
  readonly errors = new Map<string, string>();
  /** A fault that belongs to no field. */
  failure: string | undefined;

  constructor(name: string, values: URLSearchParams = new URLSearchParams()) {
    this.name = name;
    this.values = values;
  }

  get isValid(): boolean {
    return this.errors.size === 0 && this.failure === undefined;
  }

  /** It has come back from a question that was answered with Cancel. */
  get isCancelled(): boolean {
    return this.values.has('cancelled');
  }

  value(field: string): string {
    return this.values.get(field) ?? '';
  }

  fail(field: string, message: string): undefined {
    if (!this.errors.has(field)) this.errors.set(field, message);
  }

  refuse(message: string): undefined {
    this.failure = message;
  }

  /** Exactly as given. Without `ifEmpty`, the field may be left empty. */
  text(field: string, ifEmpty?: string, value = this.value(field)): string | undefined {
    if (value === '') return ifEmpty === undefined ? undefined : this.fail(field, ifEmpty);
    const fault = faultOfText(value);
    return fault ? this.fail(field, `This ${fault}`) : value;
  }

  /** Without the spaces that come along when a name is pasted. */
  trimmed(field: string, ifEmpty?: string): string | undefined {
    return this.text(field, ifEmpty, this.value(field).trim());
  }

  /** From the fields `kind` and `name`. */
  sid(name = this.trimmed('name')): Sid | undefined {
    const word = this.value('kind');
    if (word === 'everyone' || word === 'signed-in') {
      if (this.value('name').trim()) return this.fail('name', 'Leave this empty, or choose a person or a group.');
      return word === 'everyone' ? everyone() : signedIn();
    }
    const kind = kindOf(word);
    if (!kind) return this.fail('kind', 'Choose one of these.');
    return name === undefined ? this.fail('name', `Enter the ${word}'s name.`) : { kind, name };
  }

  /** For an owner, a member or a group, which the public cannot be. */
  ordinary(sid: Sid | undefined): Sid | undefined {
    return sid && isPublic(sid) ? this.fail('name', 'This stands for the public. Name a person or a group.') : sid;
  }

  /** From the fields `type` and `id`, or from a link to `every(type)`. */
  object(): ObjectIdentity | undefined {
    if (this.values.has('every')) return objectIn(this.values);
    const [type, id] = [this.text('type', 'Choose a type.'), this.text('id', "Enter the object's id.")];
    return type === undefined || id === undefined ? undefined : objectIdentity(type, id);
  }

  /** Only the library knows whether an id fits its type. */
  async trying<Result>(read: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await read();
    } catch (error) {
      if (error instanceof AclError && error.code === 'INVALID_ID')
        return this.fail(
          'id',
          'No object of this type has such an id. Enter only the part after the colon, or look it up in Find.',
        );
      throw error;
    }
  }

  moment(field: string): Date | undefined {
    const text = this.value(field);
    if (text === '') return undefined;
    const [, day, time = 'T00:00'] = /^((?!0000)\d{4}-\d\d-\d\d)(T\d\d:\d\d(?::\d\d)?)?$/.exec(text) ?? [];
    const moment = new Date(`${day}${time}Z`);
    // A Date would take 30 February for a day in March.
    return day && moment.toJSON()?.startsWith(day) ? moment : this.fail(field, 'Enter a date and a time.');
  }

  /** From the field `until`. */
  expiry(): Date | undefined {
    const moment = this.moment('until');
    return moment && moment <= new Date() ? this.fail('until', 'This is in the past. Times are in UTC.') : moment;
  }

  /** From the boxes named `permission`. */
  permissions({ permissions }: Catalog): string[] {
    const ticked = [...new Set(this.values.getAll('permission'))];
    if (!ticked.every((name) => permissions.some(([known]) => known === name))) {
      this.fail('permission', 'One of these permissions does not exist.');
    }
    return ticked;
  }

  /** The field `role`, and the permissions beside it. */
  rights(catalog: Catalog): string[] {
    const role = this.value('role');
    if (role && !catalog.roles.includes(role)) this.fail('role', 'This role does not exist.');
    const rights = [...(role ? [role] : []), ...this.permissions(catalog)];
    if (rights.length > 0) return rights;
    if (catalog.roles.length > 0) this.fail('role', 'Choose a role, or tick a permission.');
    else this.fail('permission', 'Tick at least one permission.');
    return [];
  }
}
