import { InputError, MaskreelError } from '../../../src/base/errors.ts';
import type {
  ClipAccess,
  ClipShape,
  EngineApi,
  EngineSettings,
  EngineStatus,
  InteractionRequest,
  Sweep,
} from '../../../src/engine/contract.ts';
import { uncrop } from '../../../src/masks/cropped.ts';
import { paintStroke } from '../../../src/masks/paint.ts';
import { LIGHT_MEMORY } from '../../../src/networks/light/index.ts';
import type { EngineFactory } from '../../../src/studio/tracking/engine-link.ts';

export const GAUGES = { referenceFrames: 1, workingFrames: 0, longTermElements: 0, cachedFrames: 0, cacheBytes: 0 };

const STATUS: Omit<EngineStatus, 'backend' | 'tracker'> = {
  usesMemorySettings: true,
  previewsClicks: false,
  notes: [],
  memoryDefaults: LIGHT_MEMORY,
  clickDefaults: { threshold: 0.5, zoomIn: false, skipClicks: 0, targetSize: 400, expansion: 1.4, mirror: false },
};

/**
 * For tests of storage, files and failures. Its tracker moves each object's nearest reference one pixel to the right a
 * frame, and its clicks paint discs. What a run tracks, and why, is tested with the real engine: see joined.ts.
 */
export class FakeEngine {
  readonly backends: string[] = [];
  readonly settings: EngineSettings[] = [];
  readonly sweeps: Sweep[] = [];
  readonly interactions: InteractionRequest[] = [];
  readonly suggestions: unknown[][] = [];
  readonly tracked: number[] = [];
  prefetching = false;
  beforeFrame: (frame: number) => unknown = () => {};
  whileLoading: () => unknown = () => {};
  whileAnswering: () => unknown = () => {};
  crash = () => {};

  readonly factory: EngineFactory = (onCrash) => {
    const { promise: death, reject } = Promise.withResolvers<never>();
    death.catch(() => {});
    const error = new MaskreelError('worker-crashed', 'The model stopped unexpectedly.');
    this.crash = () => (reject(error), onCrash(error));
    const api = this.#api();
    const track: EngineApi['track'] = (...parameters) => Promise.race([death, api.track(...parameters)]);
    return { api: { ...api, track }, stop: () => reject(error) };
  };

  #api(): EngineApi {
    let clip: ClipAccess;
    let shape: ClipShape;
    const backend = { name: 'wasm', detail: 'fake' } as const;
    return {
      start: async (choice) => (this.backends.push(choice), backend),
      configure: async (_job, settings) => {
        await this.whileLoading();
        this.settings.push(settings);
        return { ...STATUS, backend, tracker: settings.tracker?.name ?? 'fake' };
      },
      open: async (...parameters) => void ([shape, clip] = parameters),
      track: async (job, sweep, deliver) => {
        this.sweeps.push(sweep);
        const frames = Array.from({ length: shape.frameCount }, (_, frame) => frame);
        let open = sweep.passes;
        for (const frame of sweep.step > 0 ? frames : frames.reverse()) {
          const active = open.filter(({ from, to }) => (frame - from) * (frame - to) <= 0);
          if (active.length === 0) continue;
          await this.beforeFrame(frame);
          job.signal.throwIfAborted();
          await clip.pixels(frame);
          const objects = await Promise.all(active.map(({ object }) => predict(clip, shape, sweep, object, frame)));
          this.tracked.push(frame);
          const ended = await deliver({ frame, objects, memory: GAUGES });
          open = open.filter((pass) => !active.includes(pass) || !ended.includes(pass.object));
        }
      },
      prefetch: async (job) => {
        this.prefetching = true;
        await new Promise((resolve) => job.signal.addEventListener('abort', () => resolve((this.prefetching = false))));
      },
      clearMemory: async () => GAUGES,
      suggest: async (_job, ...parameters) => (this.suggestions.push(parameters), [5, 3]),
      interact: async (_job, request) => {
        this.interactions.push(request);
        await this.whileAnswering();
        const matte = uncrop(request.start, shape);
        for (const prompt of request.prompts) {
          if (prompt.kind === 'click') paintStroke(matte, [prompt.at], 2, prompt.positive ? 255 : 0);
          if (prompt.kind === 'box') paintStroke(matte, [prompt.box], prompt.box.width);
        }
        return matte;
      },
      preview: async () => undefined,
      detect: async () => [],
      lookAlikes: async () => [],
      timeStages: async () => ({}),
      describeModel: async ({ name, blob }) => {
        if (!(await blob.text()).startsWith('weights')) throw new InputError(`${name} is no known network.`);
        return { network: 'XMem', role: 'tracker' };
      },
    };
  }
}

async function predict(clip: ClipAccess, shape: ClipShape, { references }: Sweep, id: number, frame: number) {
  const own = references.filter(({ object }) => object === id);
  const [nearest] = own.sort((a, b) => Math.abs(a.frame - frame) - Math.abs(b.frame - frame) || a.frame - b.frame);
  const { width, height, data } = uncrop(nearest.key === undefined ? undefined : await clip.mask(nearest), shape);
  const logits = Float32Array.from(data, (_, i) => (data[i - (frame - nearest.frame)] ? 2 : -20));
  return { id, logits: { width, height, data: logits }, quality: 0.75 };
}
