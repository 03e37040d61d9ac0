/** Under `auto`, with the emulated GPU passed off as a real one. */
import { env } from 'onnxruntime-web/webgpu';
import { expect, test, vi } from 'vitest';
import { Graph } from '../../../src/networks/graph/graph.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { openRuntime } from '../../../src/runtime/open.ts';

vi.spyOn(GPUAdapterInfo.prototype, 'isFallbackAdapter', 'get').mockReturnValue(false);

test('a GPU that proves slower than the CPU is not used', async () => {
  const { backend } = await openRuntime('auto', selfTest());
  expect(backend).toMatchObject({ name: 'wasm', notice: expect.stringContaining('the graphics card proved slower') });
});

test('any failure on a GPU that was chosen for the user counts as a lost device, after which the studio uses WASM', async () => {
  const graph = new Graph('broken');
  const model = graph.finish({ y: graph.input('x', [4]).op('NoSuchOperator') });
  const chosen = await openRuntime('auto', { ...selfTest(), isSlowerThanCpu: async () => false });
  expect(chosen.backend.name).toBe('webgpu');
  await expect(chosen.load(model)).rejects.toMatchObject({
    code: 'device-lost',
    message: expect.stringContaining('"broken"'),
  });

  const askedFor = await openRuntime('webgpu', selfTest());
  expect(await askedFor.load(model).catch((error) => error)).not.toHaveProperty('code');
});

test.each([
  ['throws', (runtime, graph) => runtime.load(graph.finish({ y: graph.input('x', [4]).op('NoSuchOperator') }))],
  ['has a shader refused', async () => (await env.webgpu.device).createShaderModule({ code: 'no shader' })],
])('a GPU whose fp16 test %s is kept, in fp32', async (_, fail) => {
  const hasSoundFp16 = async (runtime) => Boolean(await fail(runtime, new Graph('broken')));
  const runtime = await openRuntime('auto', { ...selfTest(), hasSoundFp16, isSlowerThanCpu: async () => false });
  expect([runtime.backend.name, runtime.hasFp16]).toEqual(['webgpu', false]);
  await expect(selfTest().verify(runtime)).resolves.toBeUndefined();
});
