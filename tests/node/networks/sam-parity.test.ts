/** The fixture is `transformers`' Sam2VideoModel with the shipped weights: see `maskreel_training.sam_fixture`. */
import { expect, test } from 'vitest';
import { cropMask } from '../../../src/masks/cropped.ts';
import { bestOf } from '../../../src/networks/sam/contract.ts';
import { SamSessions } from '../../../src/networks/sam/sam-graphs.ts';
import { restoreSam, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { resizeImage, cropImage } from '../../../src/masks/resample.ts';
import { SamTracker } from '../../../src/vos/sam/sam-tracker.ts';
import { PUBLISHED_LOOP } from '../../../src/vos/sam/settings.ts';
import reference from '../../fixtures/sam-tiny.json' with { type: 'json' };
import { assets, runtime } from '../../support/runtime.ts';

const { side, every, frames } = reference;
const source = { width: side, height: side };
const weights = restoreSam(readSafetensors(SAM_FILE, await assets(SAM_FILE)));
const TOLERANCE = 0.015;

function drawn(frame: number) {
  const picture = { ...source, data: new Uint8ClampedArray(4 * side * side) };
  const mask = { ...source, data: new Uint8Array(side * side) };
  for (let i = 0; i < side * side; i++) {
    const [x, y] = [i % side, Math.floor(i / side)];
    const ball = (x - 60 - 9 * frame) ** 2 + (y - 100 - 2 * frame) ** 2 < 36 ** 2;
    const other = (x - 160) ** 2 + (y - 150) ** 2 < 30 ** 2;
    const red = ball || other ? 220 : 60 + ((x + 2 * y) % 50);
    picture.data.set([red, ball ? 40 + 8 * (y % 16) : 110, 40 + Math.floor(x / 3), 255], 4 * i);
    mask.data[i] = ball ? 255 : 0;
  }
  return { picture, mask: cropMask(mask)! };
}

/** For each tracked frame, the logits' mean distance from the reference's. */
async function errors(count: number, changes = {}) {
  const graphs = new SamSessions(runtime, weights, side, { exact: true });
  const decode = graphs.attendAndDecode.bind(graphs);
  const found: number[] = [];
  graphs.attendAndDecode = async (...given) => {
    const output = await decode(...given);
    const [wanted, { data }] = [frames[found.length], bestOf(output.multimask).logits];
    found.push(wanted.reduce((sum, logit, i) => sum + Math.abs(logit - data[i * every]), 0) / wanted.length);
    return output;
  };
  const clip = { pixels: async (frame, { crop, size }) => resizeImage(cropImage(drawn(frame).picture, crop), size) };
  const settings = { ...PUBLISHED_LOOP, side, ...changes };
  const tracker = new SamTracker({ graphs, settings, clip, source, cacheBytes: 0, guessesAhead: false });
  const { mask } = drawn(0);
  const first = new Map([[1, { box: mask.box, read: async () => mask }]]);
  await tracker.setReference(0, first);
  for (let frame = 0; frame <= count; frame++) {
    await tracker.step({ frame, upcoming: [], objects: [1], given: frame === 0 ? first : undefined });
  }
  await tracker.dispose();
  await graphs.dispose();
  return found;
}

test("under the published loop, SAM gives transformers' logits", async () => {
  const found = await errors(frames.length);
  expect(found).toHaveLength(frames.length);
  expect(Math.max(...found)).toBeLessThan(TOLERANCE);
});

test('control: with one recent frame too few, it does not', async () => {
  expect((await errors(3, { recent: 1 })).at(-1)).toBeGreaterThan(TOLERANCE);
});
