import * as ort from 'onnxruntime-web/wasm';
import wasm from 'onnxruntime-web/ort-wasm-simd-threaded.wasm?url';
import { test } from 'vitest';
import { assetsAt } from '../../../src/engine/loaded-models.ts';
import { restoreSam, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { wasmRuntime } from '../../../src/runtime/wasm.ts';
import { expectSameAsFloats } from '../../support/sam-cases.ts';

/** An emulated GPU takes minutes for a frame of 448, which VITE_SAM_SIDE can ask for. */
const SIDE = Number(import.meta.env.VITE_SAM_SIDE ?? 128);

test.runIf(import.meta.env.VITE_SLOW_TESTS)(
  'SAM on WebGPU gives the masks of WASM',
  { timeout: 3_600_000 },
  async () => {
    const weights = restoreSam(
      readSafetensors(SAM_FILE, await assetsAt(new URL('/models/', location.href).href)(SAM_FILE)),
    );
    ort.env.wasm.wasmPaths = { wasm: new URL(wasm, location.href) };
    await expectSameAsFloats(await openRuntime('webgpu', selfTest()), wasmRuntime(ort, 1), weights, SIDE);
  },
);
