/**
 * Compares SAM in 32-bit floats at 1024, under the published loop, with `transformers`' Sam2VideoModel. REFERENCE is
 * what `python -m maskreel_training.sam_reference` wrote.
 *
 *     npx tsx benchmarks/sam-parity.ts model.safetensors REFERENCE
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Job } from '../src/base/job.ts';
import type { MaskKey } from '../src/engine/contract.ts';
import { samModel } from '../src/engine/tracker-model.ts';
import { openTracking } from '../src/engine/tracking.ts';
import { splitLabels, uncrop } from '../src/masks/cropped.ts';
import { matteOf } from '../src/masks/label-map.ts';
import { compete } from '../src/masks/logits.ts';
import { regionSimilarity } from '../src/masks/metrics.ts';
import { emptyPlane } from '../src/masks/resample.ts';
import type { LabelMap, RgbaImage } from '../src/masks/types.ts';
import type { Carried, Prompt } from '../src/networks/contract.ts';
import { SamClicker } from '../src/networks/sam/clicker.ts';
import { SamSessions } from '../src/networks/sam/sam-graphs.ts';
import { readSafetensors } from '../src/networks/weights/safetensors.ts';
import { PUBLISHED_LOOP } from '../src/vos/sam/settings.ts';
import { runtime } from '../tests/support/runtime.ts';

const [TRACKED, LEAST_IOU] = [10, 0.99];
const SIZE = { width: PUBLISHED_LOOP.side, height: PUBLISHED_LOOP.side };

const [file, folder] = process.argv.slice(2);
const weights = readSafetensors(file, readFileSync(file));
const network = {
  name: 'SAM',
  variant: 'tiny' as const,
  atSize: (side: number) => new SamSessions(runtime, weights, side, { exact: true }),
};
const read = (name: string): Buffer => readFileSync(join(folder, name));
const labelsIn = (name: string | number): LabelMap => ({ ...SIZE, data: new Uint8Array(read(`${name}.labels`)) });
const pixels = async (frame: number): Promise<RgbaImage> => ({
  ...SIZE,
  data: new Uint8ClampedArray(read(`${frame}.rgba`)),
});

function report(what: string, ious: number[]): void {
  console.log(`${what}: IoU ${ious.map((iou) => iou.toFixed(4)).join(', ')}`);
  if (ious.some((iou) => iou < LEAST_IOU)) process.exitCode = 1;
}

const clicker = new SamClicker(network);
const view = await clicker.look(await pixels(0), false);
const [prompts, carried]: [Prompt[], Carried] = [[], {}];
let mask = emptyPlane(SIZE);
for (const [x, y, label] of JSON.parse(read('clicks.json').toString()) as number[][]) {
  prompts.push({ kind: 'click', at: { x: x + 0.5, y: y + 0.5 }, positive: label === 1 });
  mask = await view.predict(prompts, mask, carried);
  const found = { ...SIZE, data: Uint8Array.from(mask.data, (probability) => Number(probability > 0.5)) };
  report(`Click ${prompts.length}`, [regionSimilarity(found, labelsIn(`click${prompts.length - 1}`))]);
}
view.dispose();
await clicker.dispose();

const first = splitLabels(labelsIn('first'));
const access = { pixels, mask: async ({ object }: MaskKey) => first.get(object)! };
const clip = { shape: { ...SIZE, frameCount: TRACKED + 1 }, access };
const model = samModel(runtime, network, PUBLISHED_LOOP);
const { propagation } = await openTracking(runtime, model, clip, { mirror: false, scales: [1] });
const references = [...first.keys()].map((object) => ({ frame: 0, object, key: object }));
const passes = references.map((seed) => ({ object: seed.object, from: 1, to: TRACKED, seed }));
await propagation.track(new Job(), { step: 1, passes, references }, false, {
  turn: async () => {},
  async deliver({ frame, objects }) {
    const ious = compete(objects, SIZE).map(({ mask }, index) =>
      regionSimilarity(uncrop(mask, SIZE), matteOf(labelsIn(frame), objects[index].id)),
    );
    report(`Frame ${frame}`, ious);
    return [];
  },
});
