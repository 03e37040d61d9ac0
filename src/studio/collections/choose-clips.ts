import type { FormatDescription } from '../../formats/contract.ts';
import { needsMasks } from '../../formats/datasets/purposes.ts';
import type { ClipSummary } from './contract.ts';

/** The clips that an export takes. One that is done with no masks is an example of nothing being there. */
export function chooseClips(clips: ClipSummary[], format: FormatDescription, onlyDone = false): ClipSummary[] {
  return clips.filter(({ state, labelledFrames, classes }) => {
    // Masks that all lie outside the trim say that something is there.
    const isEmptyExample = state === 'done' && classes.length === 0;
    return (state === 'done' || !onlyDone) && (labelledFrames > 0 || isEmptyExample || !needsMasks(format));
  });
}
