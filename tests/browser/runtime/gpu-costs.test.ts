/** What one frame asks of a GPU at the real working sizes, with full memory. Work is counted, and not done. */
import { expect, test } from 'vitest';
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
import { costOf, forbidCpuFallback, skipDispatches } from '../../support/gpu-meter.ts';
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

async function samCost(quality: 'balanced' | 'best') {
  using scope = new TensorScope();
  const settings = SAM_QUALITIES[quality];
  const graphs = (await loadShippedSam(runtime, assets)).atSize(settings.side);
  const size = { width: settings.side, height: settings.side };
  const area = { x: 0, y: 0, width: settings.side / 16, height: settings.side / 16 };
  const memory = scope.own(
    await graphs.encodeMemory(scope.own(await graphs.encodeImage(blank(size))), area, emptyPlane(size), true),
  );
  const bank = {
    references: new Array(Math.min(REFERENCES, settings.references) + settings.anchors).fill(memory),
    recent: new Array(settings.recent).fill(memory),
    pointers: new Array(15 + REFERENCES).fill({ pointer: new Float32Array(256), distance: 1 }),
  };
  const cost = await steadyCost(`SAM at ${quality}`, async () => {
    using frame = new TensorScope();
    const features = frame.own(await graphs.encodeImage(blank(size)));
    await graphs.attendAndDecode(features, area, bank);
    frame.own(await graphs.encodeMemory(features, area, emptyPlane(size), true));
  });
  await graphs.dispose();
  return cost;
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

test.runIf(SLOW)('SAM at balanced takes at most 500 dispatches and one readback', async () => {
  const { dispatches, readbacks } = await samCost('balanced');
  expect(readbacks).toBe(1);
  expect(dispatches).toBeLessThanOrEqual(500);
});

test.runIf(SLOW)('SAM at best takes one readback', async () => expect((await samCost('best')).readbacks).toBe(1));

test.runIf(SLOW)('a click on a new frame takes one readback', async () => {
  const graphs = (await loadShippedSam(runtime, assets)).atSize(1024);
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
