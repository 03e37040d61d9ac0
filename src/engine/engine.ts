import type { Point } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import { SerialQueue } from '../base/serial-queue.ts';
import type { BoxTrack } from '../detect/contract.ts';
import type { CroppedMask, Matte } from '../masks/types.ts';
import type { Assets, ClickNetwork } from '../networks/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import { samSettings } from '../vos/sam/settings.ts';
import type {
  BackendChoice,
  BackendInfo,
  ClipAccess,
  ClipShape,
  Deliver,
  DetectionRequest,
  DetectionStore,
  EngineApi,
  EngineSettings,
  EngineStatus,
  FramePrediction,
  InteractionRequest,
  InteractionResult,
  LookAlikeRequest,
  MaskedFrame,
  MemoryGauges,
  ModelDescription,
  ModelFile,
  StageTimes,
  SuggestionSettings,
  Sweep,
} from './contract.ts';
import { detectTracks } from './finder.ts';
import { EngineInteractions } from './interactions.ts';
import { isSam, LoadedModels, recogniseFile } from './loaded-models.ts';
import { notesOn } from './notes.ts';
import { Profiler } from './profiler.ts';
import { Slot } from './slot.ts';
import { memoryModel, samModel, type TrackerModel } from './tracker-model.ts';
import { type EngineClip, openTracking, type Tracking } from './tracking.ts';

type EngineSetUp = (backend: BackendChoice, modelsUrl: string) => Promise<{ runtime: Runtime; assets: Assets }>;

const EMPTY: MemoryGauges = {
  referenceFrames: 0,
  workingFrames: 0,
  longTermElements: 0,
  cachedFrames: 0,
  cacheBytes: 0,
};

function required<T>(value: T | undefined, call: string): T {
  if (value === undefined) throw new Error(`The engine was used before "${call}".`);
  return value;
}

function trackerKey({ tracker, quality }: EngineSettings): unknown[] {
  return [tracker?.id, quality];
}

/** Tracking and interaction have a queue each, and tracking lets interactions go first between frames. */
export class Engine implements EngineApi {
  readonly #setUp: EngineSetUp;
  readonly #trackingQueue = new SerialQueue();
  readonly #interactionQueue = new SerialQueue();
  readonly #interactions = new EngineInteractions();
  readonly #tracker = new Slot<TrackerModel>();
  readonly #tracking = new Slot<Tracking>((tracking) => tracking.dispose());
  readonly #clicker = new Slot<ClickNetwork>((network) => this.#retire(network));
  readonly #scribbler = new Slot<ClickNetwork>((network) => this.#retire(network));
  readonly #profiler = new Profiler();
  #platform?: { runtime: Runtime; models: LoadedModels };
  #settings?: EngineSettings;
  #clip?: EngineClip;
  /** The same clip, for all but interactions. It hands out no frame while one of those is under way. */
  #backgroundClip?: EngineClip;

  constructor(setUp: EngineSetUp) {
    this.#setUp = setUp;
  }

  async start(backend: BackendChoice, modelsUrl: string): Promise<BackendInfo> {
    const { runtime, assets } = await this.#setUp(backend, modelsUrl);
    this.#platform = { runtime, models: new LoadedModels(runtime, assets) };
    return runtime.backend;
  }

  async configure(job: Job, settings: EngineSettings): Promise<EngineStatus> {
    job.advance('Loading the model', 0, 2);
    const tracker =
      this.#tracker.peek(trackerKey(settings)) ?? (await this.#trackingQueue.run(() => this.#trackerFor(settings)));
    job.advance('Loading the model', 1, 2);
    const { runtime, models } = required(this.#platform, 'start');
    const clicker = settings.clicker
      ? await this.#interactionQueue.run(() => this.#clickerFor(settings))
      : models.shippedClicker(settings);
    this.#settings = settings;
    this.#tracking.value?.tracker.configure?.(settings.memory);
    return {
      backend: runtime.backend,
      tracker: tracker.name,
      usesMemorySettings: tracker.usesMemorySettings,
      previewsClicks: clicker.previews ?? false,
      notes: notesOn(settings, tracker, models.samMissing),
      memoryDefaults: tracker.defaults,
      clickDefaults: clicker.defaults,
    };
  }

  async open(shape: ClipShape, access: ClipAccess): Promise<void> {
    const timed = this.#profiler.clip(access);
    const pixels: ClipAccess['pixels'] = (...wanted) => this.#interactionsDone().then(() => timed.pixels(...wanted));
    this.#clip = { shape, access: timed };
    this.#backgroundClip = { shape, access: { ...timed, pixels } };
    await Promise.all([
      this.#interactionQueue.run(() => this.#interactions.end()),
      this.#trackingQueue.run(() => this.#tracking.clear()),
    ]);
  }

  track(job: Job, sweep: Sweep, deliver: Deliver): Promise<void> {
    const hooks = {
      deliver: (prediction: FramePrediction) => this.#profiler.time('saving', () => deliver(prediction)),
      turn: () => this.#interactionsDone(),
    };
    return this.#track(({ propagation }, settings) => propagation.track(job, sweep, settings.augmentReferences, hooks));
  }

  async prefetch(job: Job, from: number): Promise<void> {
    const { frameCount } = required(this.#clip, 'open').shape;
    while (!job.signal.aborted && (await this.#track(async ({ tracker }) => tracker.prefetch?.(from, frameCount)))) {
      await this.#interactionsDone();
    }
  }

  clearMemory(): Promise<MemoryGauges> {
    return this.#trackingQueue.run(() => {
      this.#tracking.value?.propagation.forget();
      return this.#tracking.value?.tracker.gauges ?? EMPTY;
    });
  }

  suggest(job: Job, chosen: MaskedFrame[], others: MaskedFrame[], settings: SuggestionSettings): Promise<number[]> {
    return this.#track(({ suggestions }) => suggestions.suggest(job, chosen, others, settings));
  }

  interact(job: Job, request: InteractionRequest): Promise<InteractionResult> {
    return this.#interactionQueue.run(async () => {
      const settings = required(this.#settings, 'configure');
      const { models } = required(this.#platform, 'start');
      const file = request.prompts.at(-1)?.kind === 'scribble' && settings.scribbler;
      const network = await (file
        ? this.#scribbler.get([file.id], () => models.clickerIn(file))
        : this.#clickerFor(settings));
      return this.#interactions.interact(job, required(this.#clip, 'open'), network, request);
    });
  }

  preview(frame: number, at?: Point): Promise<Matte | undefined> {
    return this.#interactionQueue.run(async () => {
      const network = await this.#clickerFor(required(this.#settings, 'configure'));
      return this.#interactions.preview(required(this.#clip, 'open'), network, frame, at);
    });
  }

  lookAlikes(job: Job, request: LookAlikeRequest): Promise<CroppedMask[]> {
    return this.#interactionQueue.run(async () => {
      const settings = required(this.#settings, 'configure');
      const network = await this.#clickerFor({ ...settings, clicker: undefined, quality: 'balanced' });
      return this.#interactions.lookAlikes(job, required(this.#clip, 'open'), network, request);
    });
  }

  detect(job: Job, request: DetectionRequest, store: DetectionStore): Promise<BoxTrack[]> {
    return this.#trackingQueue.run(async () => {
      const { runtime } = required(this.#platform, 'start');
      const { quality } = required(this.#settings, 'configure');
      return detectTracks(job, { runtime, clip: required(this.#backgroundClip, 'open'), quality }, request, store);
    });
  }

  async timeStages(on: boolean): Promise<StageTimes> {
    return this.#profiler.turn(on);
  }

  async describeModel(file: ModelFile): Promise<ModelDescription> {
    const { network, role } = await recogniseFile(file);
    return { network, role };
  }

  #track<T>(task: (tracking: Tracking, settings: EngineSettings) => Promise<T>): Promise<T> {
    return this.#trackingQueue.run(async () => {
      const settings = required(this.#settings, 'configure');
      const model = await this.#trackerFor(settings);
      const tracking = await this.#tracking.get([settings.mirror, settings.scales], () =>
        openTracking(
          required(this.#platform, 'start').runtime,
          model,
          required(this.#backgroundClip, 'open'),
          settings,
        ),
      );
      tracking.tracker.configure?.(settings.memory);
      return task(tracking, settings);
    });
  }

  #trackerFor(settings: EngineSettings): Promise<TrackerModel> {
    const { runtime, models } = required(this.#platform, 'start');
    return this.#tracker.get(trackerKey(settings), async () => {
      await this.#tracking.clear();
      const network = await models.tracker(settings);
      return isSam(network)
        ? samModel(runtime, network, samSettings(settings.quality, network.variant), this.#profiler)
        : memoryModel(runtime, network, this.#profiler);
    });
  }

  #clickerFor(settings: EngineSettings): Promise<ClickNetwork> {
    const key = settings.clicker?.id ?? [settings.tracker?.id, settings.quality === 'fast'];
    return this.#clicker.get([key], () => required(this.#platform, 'start').models.clicker(settings));
  }

  #retire(network: ClickNetwork): Promise<void> {
    this.#interactions.end();
    return network.dispose();
  }

  #interactionsDone(): Promise<void> {
    return this.#interactionQueue.run(() => {});
  }
}
