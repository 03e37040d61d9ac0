import { type Box, clipBox, type FrameRange, framesIn, wholeBox } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { BoxTrack } from '../../detect/contract.ts';
import { boxesByFrame, withoutMask } from '../../detect/doubtful-boxes.ts';
import { joined } from '../../masks/cropped.ts';
import type { CroppedMask } from '../../masks/types.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { createObject, freeId, newObject } from '../editing/objects.ts';
import { RUN_STEP } from '../tracking/predictions.ts';
import { explainersOn } from './detection.ts';

const NAME = 'Doubtful places';

/** Gives one locked object the boxes of all detections that no mask stands for. */
export async function coverDoubtful(
  job: Job,
  masks: MaskStore,
  { tracks, shots, every }: { tracks: BoxTrack[]; shots: FrameRange[]; every: number },
): Promise<void> {
  const { store } = masks;
  const detected = boxesByFrame(tracks, shots, every);
  const frames = shots.flatMap(framesIn);
  const filled = ({ x, y, width, height }: Box): CroppedMask => {
    const rounded = { x: Math.floor(x), y: Math.floor(y), width: Math.ceil(width) + 1, height: Math.ceil(height) + 1 };
    const box = clipBox(rounded, wholeBox(store.project));
    return { box, data: new Uint8Array(box.width * box.height).fill(255) };
  };
  await store.change(RUN_STEP, async (draft) => {
    let id = draft.project.objects.find(({ found }) => found?.isCover)?.id;
    for (const [done, frame] of frames.entries()) {
      job.advance('Covering doubtful places', done, frames.length);
      const masked = (await explainersOn(masks, frame)).map(({ box }) => box);
      const boxes = withoutMask(detected.get(frame) ?? [], masked);
      const mask = boxes.map(filled).reduce<CroppedMask | undefined>((all, one) => joined(all, one), undefined);
      if (!mask) {
        if (id !== undefined && draft.entry(frame, id)) draft.setEntry(frame, id, undefined);
        continue;
      }
      if (id === undefined) {
        id = freeId(draft.project);
        createObject(draft, { ...newObject(id, { name: NAME }), locked: true, found: { isCover: true } });
      }
      await masks.write(draft, frame, id, { state: 'touched' }, mask);
    }
  });
}
