/** What a format can say of the objects that it is given. */
import { InputError } from '../../base/errors.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { ExportSource } from '../contract.ts';
import { listSome } from '../reading/wording.ts';

/** For a format with fewer ids than a project has. `format` begins the message. */
export function checkIdsFit({ objects }: ExportSource, format: string, largest: ObjectId): void {
  const beyond = objects.filter(({ id }) => id > largest).map(({ id, name }) => `"${name}" (${id})`);
  if (beyond.length === 0) return;
  throw new InputError(
    `${format} holds ids up to ${largest}, so it cannot hold ${listSome(beyond)}. ` +
      'Export the other objects only, or choose a format such as Masks or COCO.',
  );
}

/** The parent of each part, where both are written. */
export function parentsOf({ objects }: ExportSource): Map<ObjectId, ObjectId> {
  const written = new Set(objects.map(({ id }) => id));
  return new Map(objects.flatMap(({ id, parent }) => (parent && written.has(parent) ? [[id, parent]] : [])));
}
