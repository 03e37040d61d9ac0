/** Which frames and objects a piece of work takes. */
import { InputError } from '../base/errors.ts';
import type { FrameRange } from '../base/geometry.ts';
import type { ObjectId } from '../masks/types.ts';
import type { ObjectRecord, ProjectRecord } from '../workspace/records.ts';
import type { ExportRequest } from './exporting/contract.ts';
import { settingsOf } from './settings.ts';

/** The project's trim, or else all its frames. */
export function trimOf(project: ProjectRecord): FrameRange {
  return settingsOf(project).trim ?? { first: 0, last: project.frameCount - 1 };
}

export function checkRange(range: FrameRange, frameCount: number): void {
  if (!range) throw new InputError('Give the frames as a range: { first, last }.');
  const { first, last } = range;
  if (![first, last].every((frame) => Number.isInteger(frame) && frame >= 0 && frame < frameCount)) {
    throw new InputError(`There are no frames ${first} to ${last}: the frames run from 0 to ${frameCount - 1}.`);
  }
  if (first > last) throw new InputError(`The range ends at frame ${last}, before it begins at ${first}.`);
}

/** Ascending, and at least one. */
export function chooseFrames(project: ProjectRecord, { frames, every = 1 }: ExportRequest): number[] {
  const { first, last } = frames ?? trimOf(project);
  checkRange({ first, last }, project.frameCount);
  if (!Number.isInteger(every) || every < 1)
    throw new InputError(`“every” must be a whole number from 1, not ${every}.`);
  return Array.from({ length: Math.floor((last - first) / every) + 1 }, (_, step) => first + step * every);
}

export function chooseObjects({ objects }: ProjectRecord, ids: ObjectId[] | undefined): ObjectRecord[] {
  if (ids === undefined) return objects;
  if (!Array.isArray(ids) || ids.length === 0) throw new InputError('Choose at least one object, as a list of ids.');
  const unknown = ids.filter((id) => !objects.some((object) => object.id === id));
  if (unknown.length === 0) return objects.filter(({ id }) => ids.includes(id));
  const known = objects.map(({ id, name }) => `${id} (${name})`).join(', ');
  throw new InputError(
    `There is no object ${unknown.join(' or ')}. ${known ? `The objects are ${known}.` : 'Nothing is marked.'}`,
  );
}
