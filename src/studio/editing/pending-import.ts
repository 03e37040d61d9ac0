import type { InputFile } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { FoundObject, ImportOptions, MaskImport } from '../../formats/contract.ts';
import { readMasks } from '../../formats/index.ts';
import { splitLabels } from '../../masks/cropped.ts';
import { resizeLabels } from '../../masks/label-map.ts';
import { renderView } from '../../masks/overlay.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import { toImageData } from '../../media/canvas.ts';
import { openMovingMasks } from '../../media/moving-masks.ts';
import type { StudioFootage } from '../projects/footage.ts';

const PREVIEW_OPACITY = 0.5;
/** Each of these frames is read once more, for the close-ups of the objects that begin on it. */
const MOST_MEASURED_FRAMES = 32;

/** Masks that were read for a clip and not yet applied. It holds their videos open until it is closed. */
export interface PendingImport extends MaskImport {
  close(): void;
}

export async function readClipMasks(
  job: Job,
  files: InputFile[],
  clip: StudioFootage,
  options: ImportOptions,
): Promise<PendingImport> {
  const opened: { close(): void }[] = [];
  const close = () => opened.splice(0).forEach((each) => each.close());
  async function openMoving(job: Job, file: InputFile) {
    const moving = await openMovingMasks(job, file);
    if (moving) opened.push(moving);
    return moving;
  }
  try {
    const found = await readMasks(job, files, clip.layout, { ...options, footage: clip.files, openMoving });
    return { ...found, objects: options.asks ? await withBoxes(job, found) : found.objects, close };
  } catch (error) {
    close();
    throw error;
  }
}

async function withBoxes(job: Job, found: MaskImport): Promise<FoundObject[]> {
  const objects = found.objects.map((object) => ({ ...object }));
  const byFirstFrame = [...Map.groupBy(objects, ({ frames }) => frames.at(0))];
  for (const [frame, own] of byFirstFrame.slice(0, MOST_MEASURED_FRAMES)) {
    job.signal.throwIfAborted();
    if (frame === undefined) continue;
    const masks = (await found.masks?.(frame)) ?? splitLabels(await found.labels(frame));
    for (const object of own) object.box = masks.get(object.id)?.box;
  }
  return objects;
}

/** A frame under the masks that it would get. */
export async function drawImport(
  found: MaskImport,
  clip: StudioFootage,
  frame: number,
  size: Size,
): Promise<ImageBitmap> {
  checkClaimedSize('The preview', size);
  const image = await clip.reader('thumbnails').pixels(frame, { size });
  const labels = resizeLabels(await found.labels(frame), size);
  const view = renderView(image, labels, { mode: 'davis', objects: found.objects, opacity: PREVIEW_OPACITY });
  return createImageBitmap(toImageData(view));
}
