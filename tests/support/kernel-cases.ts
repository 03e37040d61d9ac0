import { expect } from 'vitest';
import { loadProgram } from '../../src/networks/graph/lowering.ts';
import { Matrix, programOf } from '../../src/networks/graph/matrix.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { seededTensor } from './seeded-weights.ts';

/** From −gain to gain. */
export function noise(name: string, count: number, gain = 1) {
  const { data } = seededTensor(`${name}.bias`, [count]);
  const most = data.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return data.map((value) => (gain * value) / most);
}
export const layer = (inputs: number, outputs: number) => ({
  inputs,
  outputs,
  load: () => ({ weight: noise('w', inputs * outputs, inputs ** -0.5), bias: noise('b', outputs) }),
});

async function run(runtime: Runtime, y: Matrix, feeds, exact: boolean) {
  const session = await loadProgram(runtime, programOf('case', { y }), { exact });
  using result = (await session.run(feeds)).y;
  await session.dispose();
  return { shape: [...result.shape], data: await result.read() };
}

/** The worst row's error, over that row's length. */
export async function errorOn(
  runtime: Runtime,
  describe: (...inputs: Matrix[]) => Matrix,
  shapes: number[][],
  gain = 1,
  change = (x) => x,
) {
  const y = describe(...shapes.map(([rows, columns], index) => Matrix.input(`x${index}`, rows, columns)));
  const feeds = shapes.map((shape, index) => [
    `x${index}`,
    { data: change(noise(`x${index}`, shape[0] * shape[1], gain)), shape },
  ]);
  const [got, wanted] = [
    await run(runtime, y, Object.fromEntries(feeds), false),
    await run(runtime, y, Object.fromEntries(feeds), true),
  ];
  expect(got.shape).toEqual(wanted.shape);
  let worst = 0;
  for (let row = 0; row < wanted.data.length; row += y.columns) {
    let [error, length] = [0, 1e-12];
    for (let i = row; i < row + y.columns; i++) {
      error += (got.data[i] - wanted.data[i]) ** 2;
      length += wanted.data[i] ** 2;
    }
    worst = Math.max(worst, Math.sqrt(error / length));
  }
  return worst;
}
