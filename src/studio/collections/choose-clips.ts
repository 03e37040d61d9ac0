import type { FormatDescription } from '../../formats/contract.ts';
import { needsMasks } from '../../formats/datasets/purposes.ts';
import type { ClipSummary } from './contract.ts';

/** The clips that an export takes. One that is done with no masks is an example of nothing being there. */
export function chooseClips(clips: ClipSummary[], format: FormatDescription, onlyDone = false): ClipSummary[] {
  return clips.filter(
    ({ state, labelledFrames }) => state === 'done' || (!onlyDone && (labelledFrames > 0 || !needsMasks(format))),
  );
}
