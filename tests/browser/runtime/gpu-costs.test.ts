/** What one frame asks of a GPU at the real working sizes, with full memory. Work is counted, and not done. */
import { beforeAll, describe, expect, test } from 'vitest';
import { assetsAt } from '../../../src/engine/loaded-models.ts';
import { emptyPlane } from '../../../src/masks/resample.ts';
import { loadLightTracker } from '../../../src/networks/light/index.ts';
import { Graph } from '../../../src/networks/graph/graph.ts';
import { recognise } from '../../../src/networks/registry.ts';
import { loadShippedSam } from '../../../src/networks/sam/shipped.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { TensorScope } from '../../../src/runtime/tensor.ts';
import { SAM_QUALITIES } from '../../../src/vos/sam/settings.ts';
import { costOf, forbidCpuFallback, readMeter, skipDispatches } from '../../support/gpu-meter.ts';
import { seededTensors, weightsOf } from '../../support/seeded-weights.ts';
import { RECIPES } from '../../support/tracker-clip.ts';

const SLOW = Boolean(import.meta.env.VITE_SLOW_TESTS);
const LARGEST_BINDING = 128 * 2 ** 20;
const REFERENCES = 5;

const runtime = await openRuntime('webgpu', selfTest());
const assets = assetsAt(new URL('/models/', location.href).href);
forbidCpuFallback();
skipDispatches();

const blank = ({ width, height }) => ({ width, height, data: new Uint8ClampedArray(4 * width * height) });

/** The second time, so that loading is not counted. */
async function steadyCost(name: string, frame: () => Promise<void>) {
  await frame();
  const cost = await costOf(frame);
  console.info(name, JSON.stringify(cost));
  expect(cost.largestBinding).toBeLessThanOrEqual(LARGEST_BINDING);
  return cost;
}

const square = (side: number) => ({ width: side, height: side });

/** One frame of objects whose ROIs have these sides, in tokens. */
async function samFrame(graphs, settings, sides: number[]) {
  using scope = new TensorScope();
  const embedding = scope.own(await graphs.encodeImage(blank(square(graphs.side))));
  const rois = sides.map((side) => ({ x: 0, y: 0, ...square(side) }));
  const memories = scope.own(
    await Promise.all(rois.map((roi) => graphs.encodeMemory(embedding, roi, emptyPlane(square(16 * roi.width)), true))),
  );
  const bankOf = (memory) => ({
    references: new Array(Math.min(REFERENCES, settings.references) + settings.anchors).fill(memory),
    recent: new Array(settings.recent).fill(memory),
    pointers: new Array(15 + REFERENCES).fill({ pointer: new Float32Array(256), distance: 1 }),
  });
  await Promise.all(rois.map((roi, index) => graphs.attendAndDecode(embedding, roi, bankOf(memories[index]))));
}

async function memoryTrackerCost(name: string, tracker) {
  using scope = new TensorScope();
  const graphs = await tracker.build({ width: 854, height: 480 });
  async function featuresIn(owner: TensorScope) {
    const cached = owner.own(await graphs.encodeKey(blank(graphs.imageSize)));
    return { ...cached, ...owner.own(await graphs.expand?.(cached)) };
  }
  const [first, masks] = [await featuresIn(scope), [emptyPlane(graphs.canvas)]];
  const [{ value, summary, state }] = scope.own(await graphs.encodeValue(first, masks, [undefined], [true]));
  const { maxWorkingFrames, maxLongTermElements, topK } = tracker.defaults;
  const positions = first.key.shape[0];
  const elements = (REFERENCES + maxWorkingFrames) * positions + maxLongTermElements;
  const full = (like) =>
    like && scope.own(runtime.tensor(new Float32Array(elements * like.shape[1]), [elements, like.shape[1]]));
  const bank = {
    keys: full(first.key),
    shrinkage: full(first.shrinkage),
    values: [full(value)],
    summaries: summary && [summary],
    referenceElements: REFERENCES * positions,
    longTermElements: maxLongTermElements,
  };
  const cost = await steadyCost(name, async () => {
    using frame = new TensorScope();
    const features = await featuresIn(frame);
    const { readouts } = frame.own(await graphs.readMemory(features, bank, [state], topK));
    frame.own(await graphs.decode(features, readouts, [state], true));
    frame.own(await graphs.encodeValue(features, masks, [state], [false]));
  });
  await graphs.dispose();
  return cost;
}

test('the guard against nodes on the CPU can trip', async () => {
  const graph = new Graph('cpu-only');
  const y = graph.input('x', [4]).op('NonZero', [], {}, { type: 'int64' });
  await expect(runtime.load(graph.finish({ y }))).rejects.toThrow(/CPU EP/);
});

describe.runIf(SLOW)('SAM at balanced, once warm', () => {
  const settings = SAM_QUALITIES.balanced;
  let graphs;
  beforeAll(async () => {
    graphs = (await loadShippedSam(runtime, assets)).atSize(settings.side);
    await graphs.warmUp();
    return () => graphs.dispose();
  }, 600_000);
  const costWith = (name: string, sides: number[]) => steadyCost(name, () => samFrame(graphs, settings, sides));

  test('compiles no graph and no shader for other sizes or numbers of objects', async () => {
    const compiled = () => [runtime.counts.sessionsCreated, readMeter().shaders];
    const before = compiled();
    expect(before[1]).toBeGreaterThan(20);
    for (const sides of [[12], [20], [16, 10, 12], [24, 28]]) await samFrame(graphs, settings, sides);
    expect(compiled()).toEqual(before);
  });

  test('takes one readback, and for five objects at most 1.3 times the dispatches of one', async () => {
    const one = await costWith('SAM at balanced', [28]);
    const five = await costWith('SAM at balanced, five objects', [20, 16, 16, 20, 12]);
    expect([one.readbacks, five.readbacks]).toEqual([1, 1]);
    expect(one.dispatches).toBeLessThanOrEqual(360);
    expect(five.dispatches).toBeLessThanOrEqual(1.3 * one.dispatches);
  });
});

test.runIf(SLOW)('SAM at best takes one readback', async () => {
  const settings = SAM_QUALITIES.best;
  const graphs = (await loadShippedSam(runtime, assets)).atSize(settings.side);
  const { readbacks } = await steadyCost('SAM at best', () => samFrame(graphs, settings, [settings.side / 16]));
  await graphs.dispose();
  expect(readbacks).toBe(1);
});

test.runIf(SLOW)('a click on a new frame takes one readback', async () => {
  const graphs = (await loadShippedSam(runtime, assets)).atSize(1024, { forClicks: true });
  const { readbacks } = await steadyCost('SAM click', async () => {
    using scope = new TensorScope();
    const features = scope.own(await graphs.encodeImage(blank({ width: 1024, height: 1024 })));
    await graphs.decode(
      features,
      [{ at: { x: 0.5, y: 0.5 }, label: 'positive' }],
      emptyPlane({ width: 256, height: 256 }),
    );
  });
  await graphs.dispose();
  expect(readbacks).toBe(1);
});

test.runIf(SLOW)('a long memory costs the light model no sorting', async () => {
  const { dispatches } = await memoryTrackerCost('Light', await loadLightTracker(runtime, assets, 'fast'));
  expect(dispatches).toBeLessThanOrEqual(720);
});

test.runIf(SLOW)('a long memory costs XMem no sorting', async () => {
  const recognised = await recognise({ weights: weightsOf(seededTensors(RECIPES.XMem)) });
  expect((await memoryTrackerCost('XMem', await recognised.load(runtime))).dispatches).toBeLessThanOrEqual(450);
});
