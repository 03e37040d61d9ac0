import { selfTest } from '../../../src/networks/self-test.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { testLightParity } from '../../support/light-parity.ts';
import { forbidCpuFallback } from '../../support/gpu-meter.ts';

const download = async (url: string | URL) => new Uint8Array(await (await fetch(url)).arrayBuffer());
const runtime = await openRuntime('webgpu', selfTest());

forbidCpuFallback();

testLightParity(
  runtime,
  (name) => download(`/models/${name}`),
  await download(new URL('../../support/expected/builtin.safetensors', import.meta.url)),
);
