/** A stand-in for SAM that follows the red level under an object's mask, and drawn clips for it. */
import { expect, onTestFinished } from 'vitest';
import { type Box, contains, wholeBox } from '../../src/base/geometry.ts';
import { Job } from '../../src/base/job.ts';
import { samModel } from '../../src/engine/tracker-model.ts';
import { openTracking } from '../../src/engine/tracking.ts';
import { allBounds, emptyLabels, resizeLabels } from '../../src/masks/label-map.ts';
import { labelsFromLogits } from '../../src/masks/logits.ts';
import { cropPlane, mapPlane } from '../../src/masks/resample.ts';
import type { SamGraphs } from '../../src/networks/sam/contract.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { SAM_QUALITIES } from '../../src/vos/sam/settings.ts';

export const SOURCE = { width: 1280, height: 720 };

function colourSam(runtime: Runtime, side: number, log): SamGraphs {
  const within = async ({ coarse }, { x, y, width, height }: Box, scale: number) => {
    const all = { width: side, height: side, data: await coarse.read() };
    const part = cropPlane(all, { x: 16 * x, y: 16 * y, width: 16 * width, height: 16 * height });
    const size = { width: scale * width, height: scale * height };
    const step = 16 / scale;
    const data = Float32Array.from({ length: size.width * size.height }, (_, i) => {
      const [row, column] = [Math.floor(i / size.width), i % size.width].map((at) => Math.floor((at + 0.5) * step));
      return part.data[row * part.width + column];
    });
    return { ...size, data };
  };
  const colourUnder = async (features, area, mask) => {
    const counts = new Float32Array(256);
    (await within(features, area, 16)).data.forEach((level, i) => (counts[level] += mask.data[i]));
    return counts.indexOf(Math.max(...counts));
  };
  return {
    side,
    async encode({ data }) {
      log.encoded++;
      const levels = new Float32Array(side * side);
      for (let i = 0; i < levels.length; i++) levels[i] = data[4 * i];
      const coarse = runtime.tensor(levels, [side, side]);
      return { coarse, middle: coarse.retain(), fine: coarse.retain() };
    },
    async track(features, area, { references, recent, pointers }) {
      log.recalled.push({
        area,
        references: references.length,
        recent: recent.length,
        distances: pointers.map((one) => one.distance),
      });
      const [colour] = await references[0].values.read();
      const logits = mapPlane(await within(features, area, 4), (level) => (level === colour ? 8 : -8));
      const proposal = { logits, iou: log.iou(), pointer: () => new Float32Array(1) };
      return { single: proposal, several: [proposal], presence: logits.data.includes(8) ? log.presence() : -9 };
    },
    prompt: () => Promise.reject(new Error('Tracking needs no prompts.')),
    async remember(features, area, mask, present) {
      return {
        area,
        values: runtime.tensor(Float32Array.of(present ? await colourUnder(features, area, mask) : -1), [1, 1]),
      };
    },
    pointerOf: async () => new Float32Array(1),
    dispose: async () => {},
  };
}

/** `scene` gives each object's box on a frame. An object's red level is its id. */
export async function colourClip(
  runtime: Runtime,
  frameCount: number,
  scene: (frame: number) => Record<number, Box>,
  options = {},
) {
  const log = { encoded: 0, recalled: [], windows: [], tracked: [], iou: () => 0.9, presence: () => 9 };
  const truth = (frame: number) => {
    const labels = emptyLabels(SOURCE);
    for (const [id, { x, y, width, height }] of Object.entries(scene(frame))) {
      for (let row = y; row < y + height; row++)
        labels.data.fill(Number(id), row * SOURCE.width + x, row * SOURCE.width + x + width);
    }
    return labels;
  };
  const stored = new Map();
  const access = {
    labels: async (frame) => stored.get(frame) ?? emptyLabels(SOURCE),
    async pixels(frame, { crop = wholeBox(SOURCE), size }) {
      expect(contains(wholeBox(SOURCE), crop) && Object.values(crop).every(Number.isInteger)).toBe(true);
      if (size.width === size.height && size.width % 32 === 0) log.windows.push({ frame, ...crop });
      const data = new Uint8ClampedArray(4 * size.width * size.height);
      resizeLabels(truth(frame), size, crop).data.forEach((level, i) =>
        data.set([level, options.green?.(frame) ?? 0], 4 * i),
      );
      return { ...size, data };
    },
  };
  const network = { name: 'SAM', atSize: (side) => colourSam(runtime, side, log) };
  const model = samModel(runtime, network, { ...SAM_QUALITIES.balanced, side: 224, sharpens: false, ...options });
  const clip = { shape: { ...SOURCE, frameCount }, access };
  const tracking = await openTracking(runtime, model, clip, { mirror: false, scales: [1], ...options });
  onTestFinished(() => tracking.dispose());

  /** `marks` has the objects that are references on each frame. */
  async function propagate(marks: Record<number, number[]>, request = {}) {
    const references = Object.entries(marks).map(([frame, objects]) => ({
      frame: Number(frame),
      objects,
      revision: 0,
    }));
    for (const { frame } of references) stored.set(frame, truth(frame));
    const objects = [...new Set(references.flatMap((reference) => reference.objects))];
    const whole = { direction: 'full', start: 0, range: { first: 0, last: frameCount - 1 }, lateObjects: 'search' };
    log.tracked = [];
    async function deliver(prediction) {
      log.tracked.push(prediction.frame);
      const [labels, before] = [labelsFromLogits(prediction.objects, SOURCE), stored.get(prediction.frame)];
      const ids = prediction.objects.map(({ id }) => id);
      before?.data.forEach((id, i) => id > 0 && !ids.includes(id) && (labels.data[i] = id));
      stored.set(prediction.frame, labels);
    }
    const full = { ...whole, objects, references, edits: [], seeded: [], ...request };
    await tracking.propagator.propagate(new Job(), full, false, { deliver, turn: async () => {} });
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
