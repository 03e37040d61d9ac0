import type { MaskSummary } from '../../../studio/contract.ts';
import { DOUBTFUL_BELOW } from '../../../studio/review/contract.ts';
import { formatPercent } from '../../kit/format.ts';

/** An object's state on a frame, in a word, with the explanation for its tooltip. */
export function maskStatus(mask: MaskSummary): { word: string; tip: string; doubtful?: boolean } {
  if (mask.approved && mask.state === 'predicted') return { word: 'Approved', tip: 'No run changes this mask' };
  if (mask.state === 'touched' && mask.area === 0)
    return { word: 'Absent', tip: 'Marked as not in this frame. The tracker does not learn from it' };
  if (mask.state === 'touched')
    return { word: 'Touched up', tip: 'No run changes it, and the tracker does not learn from it' };
  if (mask.state === 'reference') return { word: 'Reference', tip: 'The tracker learns from this mask' };
  if (mask.state === 'edited') return { word: 'Edited', tip: 'Becomes a reference when you propagate' };
  if (mask.state === 'absent') return { word: 'Absent', tip: 'Marked as not in this frame' };
  if (mask.state === 'stale') return { word: 'Stale', tip: 'Tracked before your last change. Propagate to renew it' };
  if (mask.shot === 'unanswered')
    return { word: 'Unanswered', tip: 'Mark it in this shot, or say that it is not there' };
  if (mask.shot) return { word: 'Not in shot', tip: 'You said that it is not in this shot. A mark takes that back' };
  const tip = mask.quality === undefined ? 'From the tracker' : `Estimated quality ${formatPercent(mask.quality)}`;
  if (mask.area > 0 && (mask.quality ?? 1) < DOUBTFUL_BELOW) return { word: 'Doubtful', tip, doubtful: true };
  return { word: mask.area > 0 ? 'Tracked' : 'Not found', tip };
}
