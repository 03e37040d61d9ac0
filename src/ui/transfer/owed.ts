/** What tracking still owes the frames and objects of an export. */
import type { ObjectId } from '../../masks/types.ts';
import type { StudioObject, Unfinished } from '../../studio/contract.ts';
import { formatCount, plural } from '../kit/format.ts';

export interface Owed {
  /** The objects that a run can finish. */
  trackable: ObjectId[];
  /** Whether some have untracked or stale frames, and whether some have unanswered shots. */
  hasGaps: boolean;
  hasQuestions: boolean;
  /** What is missing, in a sentence for each of the first objects. */
  text: string;
}

const MOST_NAMED = 3;

export function owedTo(unfinished: Unfinished[], objects: StudioObject[]): Owed | undefined {
  const names = new Map(objects.map(({ id, name }) => [id, name]));
  const own = unfinished.filter(({ object }) => names.has(object));
  if (own.length === 0) return undefined;
  const sentences = own.slice(0, MOST_NAMED).map(({ object, untracked, stale, unanswered, obstacle }) => {
    const gaps = [
      ...(untracked.length > 0 ? [`untracked on ${plural(untracked.length, 'frame')}`] : []),
      ...(stale.length > 0 ? [`stale on ${plural(stale.length, 'frame')}`] : []),
      ...(unanswered ? [`unanswered in ${plural(unanswered.length, 'shot')}`] : []),
    ];
    const cause = obstacle && (obstacle === 'locked' ? ', and is locked' : ', and has no reference');
    return `${names.get(object)} is ${gaps.join(' and ')}${cause ?? ''}.`;
  });
  if (own.length > MOST_NAMED) sentences.push(`So are ${formatCount(own.length - MOST_NAMED)} more.`);
  const withGaps = own.filter(({ untracked, stale }) => untracked.length + stale.length > 0);
  return {
    trackable: withGaps.filter(({ obstacle }) => !obstacle).map(({ object }) => object),
    hasGaps: withGaps.length > 0,
    hasQuestions: own.some(({ unanswered }) => unanswered),
    text: sentences.join(' '),
  };
}
