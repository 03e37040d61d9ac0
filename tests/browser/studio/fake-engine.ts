import { InputError, MaskreelError } from '../../../src/base/errors.ts';
import type {
  ClipAccess,
  ClipShape,
  EngineApi,
  EngineSettings,
  EngineStatus,
  InteractionRequest,
  PropagationRequest,
} from '../../../src/engine/contract.ts';
import { emptyLabels, matteOf } from '../../../src/masks/label-map.ts';
import { paintStroke } from '../../../src/masks/paint.ts';
import type { Matte } from '../../../src/masks/types.ts';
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

/** Its tracker moves each object's nearest reference one pixel to the right a frame. Its clicks paint discs. */
export class FakeEngine {
  readonly backends: string[] = [];
  readonly settings: EngineSettings[] = [];
  readonly requests: PropagationRequest[] = [];
  readonly interactions: InteractionRequest[] = [];
  readonly suggestions: unknown[][] = [];
  readonly tracked: number[] = [];
  prefetching = false;
  /** The frames that a run after a correction does not reach, and those on which objects are not found. */
  unchanged: number[] = [];
  lost: number[] = [];
  beforeFrame: (frame: number) => unknown = () => {};
  whileLoading: () => unknown = () => {};
  crash = () => {};

  readonly factory: EngineFactory = (onCrash) => {
    const { promise: death, reject } = Promise.withResolvers<never>();
    death.catch(() => {});
    const error = new MaskreelError('worker-crashed', 'The model stopped unexpectedly.');
    this.crash = () => (reject(error), onCrash(error));
    const api = this.#api();
    const propagate: EngineApi['propagate'] = (...parameters) => Promise.race([death, api.propagate(...parameters)]);
    return { api: { ...api, propagate }, stop: () => reject(error) };
  };

  #api(): EngineApi {
    let clip: ClipAccess;
    let shape: ClipShape;
    const starts = new Map<number, Matte>();
    const backend = { name: 'wasm', detail: 'fake' } as const;
    return {
      start: async (choice) => (this.backends.push(choice), backend),
      configure: async (_job, settings) => {
        await this.whileLoading();
        this.settings.push(settings);
        return { ...STATUS, backend, tracker: settings.tracker?.name ?? 'fake' };
      },
      open: async (...parameters) => void ([shape, clip] = parameters),
      propagate: async (job, request, deliver) => {
        this.requests.push(request);
        const frames = framesOf(request).filter((frame) => !(request.changes && this.unchanged.includes(frame)));
        for (const [done, frame] of frames.entries()) {
          await this.beforeFrame(frame);
          job.advance('Propagating', done, frames.length);
          await clip.pixels(frame);
          const objects = await predict(clip, request, frame);
          if (objects.length === 0) continue;
          if (this.lost.includes(frame)) for (const { logits } of objects) logits.data.fill(-20);
          this.tracked.push(frame);
          await deliver({ frame, objects, memory: GAUGES });
        }
      },
      prefetch: async (job) => {
        this.prefetching = true;
        await new Promise((resolve) => job.signal.addEventListener('abort', () => resolve((this.prefetching = false))));
      },
      clearMemory: async () => GAUGES,
      suggest: async (_job, ...parameters) => (this.suggestions.push(parameters), [5, 3]),
      interact: async (request) => {
        this.interactions.push(request);
        const { interaction, frame, object, prompts } = request;
        if (!starts.has(interaction)) starts.set(interaction, matteOf(await clip.labels(frame), object));
        const matte = emptyLabels(shape);
        matte.data.set(starts.get(interaction)!.data);
        for (const prompt of prompts) {
          if (prompt.kind === 'click') paintStroke(matte, [prompt.at], 2, prompt.positive ? 255 : 0);
          if (prompt.kind === 'box') paintStroke(matte, [prompt.box], prompt.box.width);
        }
        return matte;
      },
      preview: async () => undefined,
      detect: async () => [],
      timeStages: async () => ({}),
      describeModel: async ({ name, blob }) => {
        if (!(await blob.text()).startsWith('weights')) throw new InputError(`${name} is no known network.`);
        return { network: 'XMem', role: 'tracker' };
      },
    };
  }
}

function framesOf({ direction, start, range, seeded }: PropagationRequest): number[] {
  const all = Array.from({ length: range.last - range.first + 1 }, (_, i) => range.first + i);
  if (direction === 'full') return all;
  const ahead = all.filter((frame) =>
    frame === start ? seeded.length === 0 : frame > start === (direction === 'forward'),
  );
  return direction === 'forward' ? ahead : ahead.reverse();
}

async function predict(clip: ClipAccess, { objects, references, lateObjects }: PropagationRequest, frame: number) {
  const predictions = [];
  for (const id of objects) {
    const own = references.filter((reference) => reference.objects.includes(id)).map((reference) => reference.frame);
    const yetToEnter = lateObjects === 'enter' && own[0] > references[0].frame && frame < own[0];
    if (own.includes(frame) || yetToEnter) continue;
    const nearest = own.toSorted((a, b) => Math.abs(a - frame) - Math.abs(b - frame))[0];
    const { width, height, data } = await clip.labels(nearest);
    const logits = Float32Array.from(data, (_, i) => (data[i - (frame - nearest)] === id ? 2 : -20));
    predictions.push({ id, logits: { width, height, data: logits }, quality: 0.75 });
  }
  return predictions;
}
