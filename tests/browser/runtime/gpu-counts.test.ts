import { expect, test } from 'vitest';
import { recognise } from '../../../src/networks/registry.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { TensorScope } from '../../../src/runtime/tensor.ts';
import { InferenceCore } from '../../../src/vos/inference-core.ts';
import { forbidCpuFallback, readMeter } from '../../support/gpu-meter.ts';
import { narrowed, seededTensors, weightsOf } from '../../support/seeded-weights.ts';
import { RECIPES } from '../../support/tracker-clip.ts';

const runtime = await openRuntime('webgpu', selfTest());
forbidCpuFallback();

/** So small that from frame 7 on, every second frame consolidates into a full long-term memory. */
const MEMORY = { memoryEvery: 2, minWorkingFrames: 1, maxWorkingFrames: 2, prototypes: 4, maxLongTermElements: 8 };
const STEADY_FROM = 7;
/** Memory's bookkeeping, and each mask's quality. */
const FEW_BYTES = 256;

/** The meter after each frame. */
async function track(tracker, graphs, frames: number) {
  const { imageSize, canvas } = graphs;
  const core = new InferenceCore(runtime, graphs, { ...tracker.defaults, ...MEMORY }, tracker.similarityScale);
  const area = canvas.width * canvas.height;
  const given = new Map([[1, { ...canvas, data: new Float32Array(area).fill(1, area / 2) }]]);
  async function step(frame: number) {
    using scope = new TensorScope();
    const data = new Uint8ClampedArray(4 * imageSize.width * imageSize.height).map((_, i) => (i / 50 + frame) % 256);
    const cached = scope.own(await graphs.encodeKey({ ...imageSize, data }));
    const features = { ...cached, ...scope.own(await graphs.expand?.(cached)) };
    if (frame === 0) await core.setReference(0, [{ features, masks: given }]);
    await core.step(frame, features, [1], frame === 0 ? given : undefined);
  }
  const readings = [];
  for (let frame = 0; frame < frames; frame++) {
    await step(frame);
    await runtime.settle();
    readings.push({ ...readMeter(), sessions: runtime.counts.sessionsCreated });
  }
  await core.dispose();
  await graphs.dispose();
  return readings;
}

async function expectSteadyState(tracker, { scale, frames, dispatches, masksUp }) {
  const graphs = await tracker.build({ width: 32, height: 32 }, scale);
  const frameBytes = 3 * 4 * graphs.imageSize.width * graphs.imageSize.height;
  const maskBytes = 4 * graphs.canvas.width * graphs.canvas.height;
  const readings = (await track(tracker, graphs, frames)).slice(STEADY_FROM);
  expect(readings.length).toBeGreaterThan(2);
  for (const [index, now] of readings.slice(1).entries()) {
    const spent = (count: string) => now[count] - readings[index][count];
    expect(spent('sessions')).toBe(0);
    expect(spent('dispatches')).toBeGreaterThan(dispatches / 2);
    expect(spent('dispatches')).toBeLessThanOrEqual(dispatches);
    expect(spent('bytesUp')).toBeGreaterThanOrEqual(frameBytes);
    expect(spent('bytesUp')).toBeLessThan(frameBytes + masksUp * maskBytes + FEW_BYTES);
    expect(spent('bytesDown')).toBeGreaterThanOrEqual(maskBytes);
    expect(spent('bytesDown')).toBeLessThan(maskBytes + FEW_BYTES);
    const alike = readings[(index + 1) % MEMORY.memoryEvery];
    expect([now.buffers, now.bufferBytes]).toEqual([alike.buffers, alike.bufferBytes]);
  }
}

test('a narrow XMem sends a frame up and a mask down, in bounded buffers', { timeout: 600_000 }, async () => {
  const recognised = await recognise({ weights: weightsOf(seededTensors(narrowed(RECIPES.XMem))) });
  await expectSteadyState(await recognised.load(runtime), {
    scale: 32 / 480,
    frames: 14,
    dispatches: 315,
    masksUp: 2,
  });
});
