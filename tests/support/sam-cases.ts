import { expect } from 'vitest';
import { bestOf } from '../../src/networks/sam/contract.ts';
import { SamSessions } from '../../src/networks/sam/sam-graphs.ts';
import type { Weights } from '../../src/networks/weights/weights.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { TensorScope } from '../../src/runtime/tensor.ts';

const inBall = (x: number, y: number, frame: number) => Math.hypot(x - 0.45 - 0.04 * frame, y - 0.5) < 0.22;

/** A striped ball that moves over a wavy ground. */
export function picture(side: number, frame: number) {
  const data = new Uint8ClampedArray(4 * side * side);
  for (let i = 0; i < side * side; i++) {
    const [x, y] = [(i % side) / side, Math.floor(i / side) / side];
    const wave = 30 * Math.sin(20 * x) * Math.cos(17 * y);
    data.set(inBall(x, y, frame) ? [220, 90 + 60 * Math.sin(50 * y), 40] : [70 + wave, 120 + wave, 110], 4 * i);
  }
  return { width: side, height: side, data };
}

/** The logits of two tracked frames and two prompts, with each of SAM's programs run. */
async function samMasks(graphs: SamSessions): Promise<Float32Array[]> {
  using scope = new TensorScope();
  const { side } = graphs;
  const area = { x: 1, y: 0, width: side / 16 - 1, height: side / 16 };
  const size = { width: 16 * area.width, height: side };
  const maskOn = (frame) => ({
    ...size,
    data: Float32Array.from({ length: size.width * side }, (_, i) =>
      Number(inBall((16 + (i % size.width)) / side, Math.floor(i / size.width) / side, frame)),
    ),
  });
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

export function maskIou(a: Float32Array, b: Float32Array): number {
  return a.filter((logit, i) => logit > 0 && b[i] > 0).length / a.filter((logit, i) => logit > 0 || b[i] > 0).length;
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
    const ball = (Math.PI * (0.22 * side) ** 2) / 16;
    expect(logits.filter((logit) => logit > 0).length / ball, `mask ${index}`).toBeCloseTo(1, 0.5);
    expect(maskIou(logits, wanted[index]), `mask ${index}`).toBeGreaterThan(0.99);
    const error = logits.reduce((sum, logit, i) => sum + Math.abs(logit - wanted[index][i]), 0) / logits.length;
    expect(error, `mask ${index}`).toBeLessThan(tolerance);
  });
}
