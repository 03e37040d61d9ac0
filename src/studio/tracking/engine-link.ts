import { MaskreelError, messageOf } from '../../base/errors.ts';
import { Job } from '../../base/job.ts';
import { proxy } from '../../base/rpc.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import type { BackendChoice, ClipAccess, ClipShape, EngineApi, EngineStatus } from '../../engine/contract.ts';
import type { ProjectSettings, StudioOptions } from '../contract.ts';
import type { Events } from '../events.ts';
import { trackingKey } from '../settings.ts';
import type { StoredModels } from './stored-models.ts';

/** Makes an engine. If it dies, the factory calls `onCrash`, and makes calls under way reject. */
export type EngineFactory = (
  onCrash: (error: MaskreelError) => void,
  onSilence: (isSilent: boolean) => void,
) => { api: EngineApi; stop(): void };

/** Runs a task on an engine that is ready for the open project. After a lost GPU it runs the task once more. */
export type UseEngine = <T>(job: Job, task: (engine: EngineApi, status: EngineStatus) => Promise<T>) => Promise<T>;

/** What the engine should be working on. */
export interface Subject {
  shape: ClipShape;
  /** Another one means another clip. */
  access: ClipAccess;
  settings: ProjectSettings;
}

interface Instance extends ReturnType<EngineFactory> {
  started: Promise<unknown>;
  lost?: boolean;
  configured?: { key: string; status: EngineStatus };
  access?: ClipAccess;
}

const GPU_LOST =
  'The graphics card stopped responding. Nothing was lost, and Maskreel carries on without it, more slowly.';

/** Starts the engine when it is first needed, keeps it set up, and replaces it when it dies. */
export class EngineLink {
  readonly #factory: EngineFactory;
  readonly #events: Events;
  readonly #models: StoredModels;
  readonly #modelsUrl: string;
  readonly #preparing = new SerialQueue();
  /** Loading is shared, so all who wait for it hear its progress, and none can stop it for the others. */
  readonly #waiting = new Set<Job>();
  /** The latest. All who were waiting share it, or each would sit through a stalled download in turn. */
  #failedDownload: MaskreelError | undefined;
  #backend: BackendChoice;
  #instance: Instance | undefined;

  constructor(factory: EngineFactory, options: StudioOptions, events: Events, models: StoredModels) {
    this.#factory = factory;
    this.#events = events;
    this.#models = models;
    this.#backend = options.backend;
    this.#modelsUrl = new URL('models/', options.baseUrl).href;
  }

  get isStarted(): boolean {
    return this.#instance !== undefined;
  }

  isReadyFor({ access, settings }: Subject): boolean {
    return this.#instance?.access === access && this.#instance.configured?.key === keyOf(settings);
  }

  use<T>(job: Job, subject: () => Subject, task: (engine: EngineApi, status: EngineStatus) => Promise<T>): Promise<T> {
    return this.#attempt(async (instance) => task(instance.api, await this.#waitUntilReady(job, instance, subject)));
  }

  /** For calls that need no clip and no model. */
  useBare<T>(task: (engine: EngineApi) => Promise<T>): Promise<T> {
    return this.#attempt(async ({ api, started }) => started.then(() => task(api)));
  }

  stop(): void {
    if (this.#instance) this.#discard(this.#instance);
  }

  async #attempt<T>(task: (instance: Instance) => Promise<T>): Promise<T> {
    const instance = (this.#instance ??= this.#start());
    try {
      return await task(instance);
    } catch (error) {
      if (isDeviceLost(error) && this.#instance === instance) {
        instance.lost = this.#backend !== 'wasm';
        this.#backend = 'wasm';
        this.#discard(instance);
        if (instance.lost) this.#events.emit({ kind: 'problem', code: 'device-lost', message: GPU_LOST });
      }
      if (!instance.lost) throw error;
      return this.#attempt(task);
    }
  }

  #start(): Instance {
    const handle = this.#factory(
      (error) => {
        this.#discard(instance);
        this.#events.problem(error, 'worker-crashed');
      },
      (isSilent) => this.#events.emit({ kind: 'silence', worker: 'engine', isSilent }),
    );
    const instance: Instance = { ...handle, started: handle.api.start(this.#backend, this.#modelsUrl) };
    instance.started.catch((error: unknown) => {
      if (!isDeviceLost(error)) this.#discard(instance);
    });
    return instance;
  }

  #discard(instance: Instance): void {
    if (this.#instance !== instance) return;
    this.#instance = undefined;
    instance.stop();
    this.#events.emit({ kind: 'engine', state: { phase: 'idle' } });
  }

  async #waitUntilReady(job: Job, instance: Instance, subject: () => Subject): Promise<EngineStatus> {
    this.#waiting.add(job);
    const earlier = this.#failedDownload;
    const prepare = () => {
      if (this.#failedDownload && this.#failedDownload !== earlier) throw this.#failedDownload;
      return this.#prepare(instance, subject());
    };
    try {
      return await job.race(() => this.#preparing.run(prepare));
    } finally {
      this.#waiting.delete(job);
    }
  }

  async #prepare(instance: Instance, { shape, access, settings }: Subject): Promise<EngineStatus> {
    const key = keyOf(settings);
    if (instance.configured?.key === key && instance.access === access) return instance.configured.status;
    this.#events.emit({ kind: 'engine', state: { phase: 'loading' } });
    try {
      await instance.started;
      if (instance.configured?.key !== key) {
        instance.configured = undefined;
        const job = new Job(undefined, (progress) => this.#waiting.forEach(({ report }) => report(progress)));
        const status = await instance.api.configure(job, await this.#models.engineSettings(settings));
        instance.configured = { key, status };
      }
      if (instance.access !== access) await instance.api.open(shape, proxy(access));
      instance.access = access;
      this.#events.emit({ kind: 'engine', state: { phase: 'ready', ...instance.configured.status } });
      return instance.configured.status;
    } catch (error) {
      if (error instanceof MaskreelError && error.code === 'download') this.#failedDownload = error;
      const retried = instance.lost || (isDeviceLost(error) && this.#backend !== 'wasm');
      if (!retried) this.#events.emit({ kind: 'engine', state: { phase: 'failed', message: messageOf(error) } });
      throw error;
    }
  }
}

/** The settings that the engine must be told of. Those for clicks go with each prompt. */
function keyOf(settings: ProjectSettings): string {
  return JSON.stringify([trackingKey(settings), settings.clicker, settings.scribbler]);
}

function isDeviceLost(error: unknown): boolean {
  return error instanceof MaskreelError && error.code === 'device-lost';
}
