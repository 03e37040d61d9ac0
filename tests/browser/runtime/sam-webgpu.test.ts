import * as ort from 'onnxruntime-web/wasm';
import wasm from 'onnxruntime-web/ort-wasm-simd-threaded.wasm?url';
import { expect, test } from 'vitest';
import { assetsAt } from '../../../src/engine/loaded-models.ts';
import { restoreSam, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
import { SamSessions } from '../../../src/networks/sam/sam-graphs.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { wasmRuntime } from '../../../src/runtime/wasm.ts';
import { expectSameAsFloats, togetherAgainstAlone } from '../../support/sam-cases.ts';

/** An emulated GPU takes minutes for a frame of 448, which VITE_SAM_SIDE can ask for. */
const SIDE = Number(import.meta.env.VITE_SAM_SIDE ?? 128);

test.runIf(import.meta.env.VITE_SLOW_TESTS)(
  'SAM on WebGPU gives the masks of WASM, to one object or several at once',
  { timeout: 3_600_000 },
  async () => {
    const weights = restoreSam(
      readSafetensors(SAM_FILE, await assetsAt(new URL('/models/', location.href).href)(SAM_FILE)),
    );
    ort.env.wasm.wasmPaths = { wasm: new URL(wasm, location.href) };
    const gpu = await openRuntime('webgpu', selfTest());
    await expectSameAsFloats(gpu, wasmRuntime(ort, 1), weights, SIDE);
    const { runs, error } = await togetherAgainstAlone(gpu, new SamSessions(gpu, weights, 96));
    expect(runs).toBe(2);
    expect(error).toBeLessThan(1e-3);
  },
);
