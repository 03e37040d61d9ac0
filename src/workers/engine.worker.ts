import { expose } from '../base/rpc.ts';
import { Engine } from '../engine/engine.ts';
import { assetsAt } from '../engine/loaded-models.ts';
import { selfTest } from '../networks/self-test.ts';
import { openRuntime } from '../runtime/open.ts';
import { holdLifeline } from './lifeline.ts';
import { modest } from './modest-memory.ts';

// onnxruntime starts its threads from the file that it was bundled into, which must not answer calls there.
if (!self.name.startsWith('em-pthread')) {
  WebAssembly.Memory = modest(WebAssembly.Memory);
  expose(
    new Engine(async (backend, url) => ({ runtime: await openRuntime(backend, selfTest()), assets: assetsAt(url) })),
  );
  holdLifeline();
}
