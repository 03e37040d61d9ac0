import { expect } from 'vitest';
import { mapConcurrently } from '../../src/base/concurrently.ts';
import { bestOf } from '../../src/networks/sam/contract.ts';
import { SamSessions } from '../../src/networks/sam/sam-graphs.ts';
import type { Weights } from '../../src/networks/weights/weights.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { TensorScope } from '../../src/runtime/tensor.ts';
import { BALL_RADIUS, ballMask, maskIou, picture } from './ball.ts';

/** The logits of two tracked frames and two prompts, with each of SAM's programs run. */
async function samMasks(graphs: SamSessions): Promise<Float32Array[]> {
  using scope = new TensorScope();
  const { side } = graphs;
  const area = { x: 1, y: 0, width: side / 16 - 1, height: side / 16 };
  const maskOn = (frame) => ballMask(side, frame, area);
  const [first, second] = scope.own([
    await graphs.encodeImage(picture(side, 0)),
    await graphs.encodeImage(picture(side, 1)),
  ]);
  const references = [scope.own(await graphs.encodeMemory(first, area, maskOn(0), true))];
  const pointers = [{ pointer: await graphs.pointerOf(first, area, maskOn(0)), distance: 1 }];
  const forward = bestOf((await graphs.attendAndDecode(second, area, { references, recent: [], pointers })).multimask);
  const recent = [scope.own(await graphs.encodeMemory(second, area, maskOn(1), true))];
  pointers.push({ pointer: forward.pointer(), distance: 1 });
  const back = bestOf((await graphs.attendAndDecode(first, area, { references, recent, pointers })).multimask);
  // A click could mean one stripe, and SAM's choice would then hang on the last digits.
  const points = [
    { at: { x: 0.27, y: 0.28 }, label: 'boxStart' } as const,
    { at: { x: 0.71, y: 0.72 }, label: 'boxEnd' } as const,
  ];
  const boxed = bestOf((await graphs.decode(second, points)).multimask);
  const again = (await graphs.decode(second, [...points, { at: { x: 0.1, y: 0.1 }, label: 'negative' }], boxed.logits))
    .singleMask;
  await graphs.dispose();
  return [forward, back, boxed, again].map(({ logits }) => logits.data);
}

/** `floats` is a WASM runtime, on which onnxruntime gives the reference. `tolerance` is for the logits' mean error. */
export async function expectSameAsFloats(
  runtime: Runtime,
  floats: Runtime,
  weights: Weights,
  side: number,
  tolerance = 0.05,
) {
  const got = await samMasks(new SamSessions(runtime, weights, side));
  const wanted = await samMasks(new SamSessions(floats, weights, side, { exact: true }));
  got.forEach((logits, index) => {
    const ball = (Math.PI * (BALL_RADIUS * side) ** 2) / 16;
    expect(logits.filter((logit) => logit > 0).length / ball, `mask ${index}`).toBeCloseTo(1, 0.5);
    expect(maskIou(logits, wanted[index]), `mask ${index}`).toBeGreaterThan(0.99);
    const error = logits.reduce((sum, logit, i) => sum + Math.abs(logit - wanted[index][i]), 0) / logits.length;
    expect(error, `mask ${index}`).toBeLessThan(tolerance);
  });
}

/**
 * Three objects with ROIs and memories of different sizes, asked about one by one and then together.
 * → the runs that they took together, and the worst mean error of their memories and logits.
 */
export async function togetherAgainstAlone(runtime: Runtime, graphs: SamSessions) {
  using scope = new TensorScope();
  const { side } = graphs;
  const across = side / 16;
  const rois = [
    { x: 0, y: 0, width: across, height: across - 1 },
    { x: 1, y: 1, width: across - 2, height: across - 1 },
    { x: 2, y: 2, width: across - 3, height: across - 4 },
  ];
  const [first, second] = scope.own([
    await graphs.encodeImage(picture(side, 0)),
    await graphs.encodeImage(picture(side, 1)),
  ]);
  const pointer = await graphs.pointerOf(first, rois[0], ballMask(side, 0, rois[0]));
  async function resultsBy(each) {
    const memories = scope.own(await each((roi) => graphs.encodeMemory(first, roi, ballMask(side, 0, roi), true)));
    const outputs = await each((roi, index) =>
      graphs.attendAndDecode(second, roi, {
        references: [memories[index]],
        recent: memories.slice(0, index),
        pointers: Array.from({ length: 3 - index }, (_, age) => ({ pointer, distance: 1 + age + index })),
      }),
    );
    return [
      ...(await Promise.all(memories.map(({ values }) => values.read()))),
      ...outputs.flatMap(({ multimask }) => multimask.flatMap(({ logits, pointer }) => [logits.data, pointer()])),
    ];
  }
  const alone = await resultsBy((ask) => mapConcurrently(rois, 1, (roi) => ask(roi, rois.indexOf(roi))));
  const before = runtime.counts.runs;
  const together = await resultsBy((ask) => Promise.all(rois.map(ask)));
  const runs = runtime.counts.runs - before;
  await graphs.dispose();
  expect(together.map(({ length }) => length)).toEqual(alone.map(({ length }) => length));
  const errors = alone.map(
    (own, index) => own.reduce((sum, x, i) => sum + Math.abs(x - together[index][i]), 0) / own.length,
  );
  return { runs, error: Math.max(...errors) };
}
