/** Drawn clips for the stand-in for SAM. */
import { expect, onTestFinished } from 'vitest';
import { type Box, contains, wholeBox } from '../../src/base/geometry.ts';
import { samModel } from '../../src/engine/tracker-model.ts';
import { openTracking } from '../../src/engine/tracking.ts';
import { allBounds, emptyLabels, resizeLabels } from '../../src/masks/label-map.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { SAM_QUALITIES } from '../../src/vos/sam/settings.ts';
import { colourSam } from './colour-sam.ts';
import { labelsFromLogits, MaskShelf, trackAll } from './sweeps.ts';

export const SOURCE = { width: 1280, height: 720 };

/** `scene` gives each object's box on a frame. An object's red level is its id. */
export async function colourClip(
  runtime: Runtime,
  frameCount: number,
  scene: (frame: number) => Record<number, Box>,
  options = {},
) {
  const log = {
    encoded: 0,
    recalled: [],
    remembered: [],
    crops: [],
    tracked: [],
    iou: () => 0.9,
    objectScore: () => 9,
  };
  const truth = (frame: number) => {
    const labels = emptyLabels(SOURCE);
    for (const [id, { x, y, width, height }] of Object.entries(scene(frame))) {
      for (let row = y; row < y + height; row++)
        labels.data.fill(Number(id), row * SOURCE.width + x, row * SOURCE.width + x + width);
    }
    return labels;
  };
  const stored = new Map();
  const shelf = new MaskShelf();
  const access = {
    mask: shelf.mask,
    async pixels(frame, { crop = wholeBox(SOURCE), size }) {
      expect(contains(wholeBox(SOURCE), crop) && Object.values(crop).every(Number.isInteger)).toBe(true);
      if (size.width === size.height && size.width % 32 === 0) log.crops.push({ frame, ...crop });
      const data = new Uint8ClampedArray(4 * size.width * size.height);
      resizeLabels(truth(frame), size, crop).data.forEach((level, i) => data.set([level], 4 * i));
      return { ...size, data };
    },
  };
  const network = { name: 'SAM', atSize: (side) => colourSam(runtime, side, log) };
  const model = samModel(runtime, network, { ...SAM_QUALITIES.balanced, side: 224, fitsEdges: false, ...options });
  const clip = { shape: { ...SOURCE, frameCount }, access };
  const tracking = await openTracking(runtime, model, clip, { mirror: false, scales: [1], ...options });
  onTestFinished(() => tracking.dispose());

  /** `marks` has the objects that are references on each frame. */
  async function propagate(marks: Record<number, number[]>, request = {}) {
    const references = Object.entries(marks).flatMap(([frame, objects]) =>
      shelf.references(Number(frame), truth(Number(frame)), objects),
    );
    for (const { frame } of references) stored.set(frame, truth(frame));
    log.tracked = [];
    async function deliver(prediction) {
      if (prediction.objects.length === 0) return;
      log.tracked.push(prediction.frame);
      const [labels, before] = [labelsFromLogits(prediction.objects, SOURCE), stored.get(prediction.frame)];
      const ids = prediction.objects.map(({ id }) => id);
      before?.data.forEach((id, i) => id > 0 && !ids.includes(id) && (labels.data[i] = id));
      stored.set(prediction.frame, labels);
    }
    await trackAll(tracking, shelf, clip.shape, references, deliver, { twoSided: true, ...request });
  }

  /** The frames on which some object is missing or extra, or a side of its box is over `tolerance` pixels off. */
  function wrongFrames(tolerance = 12) {
    return Array.from({ length: frameCount }, (_, frame) => frame).filter((frame) => {
      const [found, wanted] = [allBounds(stored.get(frame) ?? emptyLabels(SOURCE)), allBounds(truth(frame))];
      const near = ([id, box]) =>
        Object.keys(box).every((key) => Math.abs(box[key] - found.get(id)?.[key]) <= tolerance);
      return found.size !== wanted.size || ![...wanted].every(near);
    });
  }
  return { log, stored, tracking, propagate, wrongFrames };
}
