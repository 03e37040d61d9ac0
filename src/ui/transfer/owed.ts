/** What tracking still owes the frames and objects of an export. */
import type { ObjectId } from '../../masks/types.ts';
import type { StudioObject, Unfinished } from '../../studio/contract.ts';
import { formatCount, plural } from '../kit/format.ts';

export interface Owed {
  /** The objects that a run can finish. */
  trackable: ObjectId[];
  /** What is missing, in a sentence for each of the first objects. */
  text: string;
}

const MOST_NAMED = 3;

export function owedTo(unfinished: Unfinished[], objects: StudioObject[]): Owed | undefined {
  const names = new Map(objects.map(({ id, name }) => [id, name]));
  const own = unfinished.filter(({ object }) => names.has(object));
  if (own.length === 0) return undefined;
  const sentences = own.slice(0, MOST_NAMED).map(({ object, untracked, stale, obstacle }) => {
    const gaps = [
      ...(untracked.length > 0 ? [`untracked on ${plural(untracked.length, 'frame')}`] : []),
      ...(stale.length > 0 ? [`stale on ${plural(stale.length, 'frame')}`] : []),
    ];
    const cause = obstacle && (obstacle === 'locked' ? ', and is locked' : ', and has no reference');
    return `${names.get(object)} is ${gaps.join(' and ')}${cause ?? ''}.`;
  });
  if (own.length > MOST_NAMED) sentences.push(`So are ${formatCount(own.length - MOST_NAMED)} more.`);
  return { trackable: own.filter(({ obstacle }) => !obstacle).map(({ object }) => object), text: sentences.join(' ') };
}
