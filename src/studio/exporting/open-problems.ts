import type { FrameRange } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Problem } from '../review/contract.ts';

/** The problems that touch an export's objects and frames. A problem between two of its objects counts once. */
export function problemsOfExport(problems: Problem[], objects: ObjectId[], { first, last }: FrameRange): Problem[] {
  const chosen = new Set(objects);
  const own = problems.filter((one) => chosen.has(one.object) && one.first <= last && one.last >= first);
  const keyOf = (a: ObjectId, b: ObjectId | undefined, one: Problem): string => `${a} ${b} ${one.first} ${one.reason}`;
  const keys = new Set(own.map((one) => keyOf(one.object, one.other, one)));
  return own.filter((one) => !one.other || one.object < one.other || !keys.has(keyOf(one.other, one.object, one)));
}
