/** Times each stage of SAM on the GPU, and compares its result with the processor's. `pack.ts` makes a folder that runs it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { wholeBox } from '../../src/base/geometry.ts';
import {
  bestOf,
  type DecoderOutput,
  MOST_POINTERS,
  type SamNetwork,
  type SamPoint,
  TOKEN,
  TRAINED_SIDE,
} from '../../src/networks/sam/contract.ts';
import { samNetwork } from '../../src/networks/sam/sam-graphs.ts';
import { restoreSam, SAM_FILE } from '../../src/networks/sam/shipped-weights.ts';
import { readSafetensors } from '../../src/networks/weights/safetensors.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { releaseAll } from '../../src/runtime/tensor.ts';
import { SAM_QUALITIES } from '../../src/vos/sam/settings.ts';
import { ballMask, maskIou, picture } from '../../tests/support/ball.ts';
import { openRuntimes } from './dawn.ts';

/** A stage runs so many times, or for so many ms. Its first run compiles shaders, and is not counted. */
const REPEATS = { most: 30, ms: 2000 };
const LEAST_IOU = 0.99;
const SETTINGS = SAM_QUALITIES.balanced;

const { values: options } = parseArgs({
  options: {
    side: { type: 'string', default: String(SETTINGS.side) },
    'click-side': { type: 'string', default: String(TRAINED_SIDE) },
    fp32: { type: 'boolean', default: false },
  },
});

interface Measurement {
  stage: string;
  ms: number;
  numbers: Float32Array;
  isMask: boolean;
}

/** Each stage is fed by the same device's earlier ones, so errors add up as they do in tracking. */
async function measureStages(runtime: Runtime, network: SamNetwork, most: number): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  async function measure<T>(
    stage: string,
    work: () => Promise<T>,
    read: (result: T) => Promise<Float32Array>,
  ): Promise<T> {
    const result = await work();
    const numbers = await read(result);
    const times: number[] = [];
    for (const began = performance.now(); times.length < most && performance.now() - began < REPEATS.ms;) {
      const started = performance.now();
      releaseAll(await work());
      await runtime.settle();
      times.push(performance.now() - started);
    }
    const ms = times.toSorted((a, b) => a - b)[times.length >> 1];
    measurements.push({ stage, ms, numbers, isMask: read === logitsOf });
    return result;
  }
  const logitsOf = async (outputs: DecoderOutput[]): Promise<Float32Array> =>
    bestOf(outputs.at(-1)!.multimask).logits.data;

  const side = Number(options.side);
  const graphs = network.atSize(side);
  const roi = wholeBox({ width: side / TOKEN, height: side / TOKEN });
  const [first, second] = [0, 1].map((frame) => picture(side, frame));
  const mask = ballMask(side, 0, roi);
  const seen = await measure(
    'image encoder',
    () => graphs.encodeImage(first),
    ({ coarse }) => coarse.read(),
  );
  const memory = await measure(
    'memory encoder',
    () => graphs.encodeMemory(seen, roi, mask, true),
    ({ values }) => values.read(),
  );
  const pointer = await graphs.pointerOf(seen, roi, mask);
  const next = await graphs.encodeImage(second);
  function track(objects: number, references: number, recent: number): Promise<DecoderOutput[]> {
    const bank = {
      references: Array.from({ length: references }, () => memory),
      recent: Array.from({ length: recent }, () => memory),
      pointers: Array.from({ length: MOST_POINTERS }, (_, age) => ({ pointer, distance: age + 1 })),
    };
    return Promise.all(Array.from({ length: objects }, () => graphs.attendAndDecode(next, roi, bank)));
  }
  await measure('memory attention and decoder', () => track(1, 1, SETTINGS.steady.recent), logitsOf);
  await measure(
    '  with full memory',
    () => track(1, SETTINGS.references + SETTINGS.anchors, SETTINGS.recent),
    logitsOf,
  );
  await measure('  for five objects', () => track(5, 1, SETTINGS.steady.recent), logitsOf);

  const clicks = network.atSize(Number(options['click-side']), { forClicks: true });
  const still = picture(clicks.side, 0);
  const embedding = await measure(
    'click encoder',
    () => clicks.encodeImage(still),
    ({ coarse }) => coarse.read(),
  );
  const box: SamPoint[] = [
    { at: { x: 0.23, y: 0.28 }, label: 'boxStart' },
    { at: { x: 0.67, y: 0.72 }, label: 'boxEnd' },
  ];
  await measure('click decoder', async () => [await clicks.decode(embedding, box)], logitsOf);
  return measurements;
}

function relativeError(got: Float32Array, wanted: Float32Array): number {
  const squares = wanted.reduce((sum, value, i) => sum + (value - got[i]) ** 2, 0);
  return Math.sqrt(squares / wanted.reduce((sum, value) => sum + value ** 2, 0));
}

const folder = fileURLToPath(new URL('.', import.meta.url));
const weights = restoreSam(readSafetensors(SAM_FILE, readFileSync(join(folder, SAM_FILE))));
const { gpu, cpu } = await openRuntimes(folder, options.fp32);
const onGpu = await measureStages(gpu, samNetwork(gpu, weights), REPEATS.most);
const onCpu = await measureStages(cpu, samNetwork(cpu, weights), 1);
const rows = onGpu.map(({ stage, ms, numbers, isMask }, index) => {
  const wanted = onCpu[index];
  const iou = isMask ? maskIou(numbers, wanted.numbers) : undefined;
  if (iou !== undefined && !(iou >= LEAST_IOU)) process.exitCode = 1;
  const row = {
    'GPU, ms': Number(ms.toFixed(1)),
    'one CPU thread, ms': Math.round(wanted.ms),
    'error, %': Number((100 * relativeError(numbers, wanted.numbers)).toFixed(2)),
    ...(iou !== undefined && { IoU: Number(iou.toFixed(4)) }),
  };
  return [stage, row];
});
console.table(Object.fromEntries(rows));
// Dawn keeps Node alive.
process.exit();
