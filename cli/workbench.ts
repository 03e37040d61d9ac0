import type { ScriptObject } from '../src/api/contract.ts';
import { InputError } from '../src/base/errors.ts';
import type { FrameRange } from '../src/base/geometry.ts';
import type { DetectionSettings, BoxTrack } from '../src/detect/contract.ts';
import type { BackendInfo, ModelDescription } from '../src/engine/contract.ts';
import type { ReadingChoices } from '../src/formats/contract.ts';
import type { FootageInfo } from '../src/media/contract.ts';
import { describesSam } from '../src/networks/contract.ts';
import type { ProjectSettings, SuggestOptions } from '../src/studio/contract.ts';
import type { Problem } from '../src/studio/review/contract.ts';
import type { LateObjects } from '../src/workspace/records.ts';
import { AppPage } from './browser/app-page.ts';
import type { InputClip } from './input/clips.ts';
import { type DiskFile, diskFile } from './input/disk.ts';
import { lookSettings, type ReadingFlags } from './input/reading-flags.ts';
import type { SharedOptions } from './flags/options.ts';
import { counted, warn } from './terminal.ts';
import { type TrackingFlags, trackingSettings } from './flags/tracking-options.ts';

type Role = ModelDescription['role'];

const ROLES: Record<Role, { words: string; setting?: keyof ProjectSettings }> = {
  tracker: { words: 'a tracker', setting: 'tracker' },
  clicks: { words: 'a click model', setting: 'clicker' },
  scribbles: { words: 'a scribble model', setting: 'scribbler' },
  detector: { words: 'a detector' },
};

/** The app, set up as the shared options ask, with the steps that commands have in common. */
export class Workbench {
  readonly app: AppPage;
  #settings: Partial<ProjectSettings> = {};
  #reading: ReadingChoices = {};
  #footage: FootageInfo | undefined;
  #modelId = '';
  #backend: BackendInfo | undefined;

  private constructor(app: AppPage) {
    this.app = app;
  }

  /** `roles` are the kinds of network that the command can take as `--model`. */
  static async run<T>(
    options: SharedOptions & TrackingFlags & ReadingFlags & Pick<ReadingChoices, 'boxesAre'>,
    roles: Role[],
    work: (bench: Workbench) => Promise<T>,
  ): Promise<T> {
    const model = options.model === undefined ? undefined : diskFile(options.model);
    return AppPage.run(async (app) => {
      const bench = new Workbench(app);
      if (options.backend) await app.api('useBackend', options.backend);
      const { firstNumber, masksAre, boxesAre, foldersAre } = options;
      bench.#settings = { ...trackingSettings(options), ...lookSettings(options) };
      bench.#reading = { firstNumber, masksAre, boxesAre, foldersAre };
      if (model) await bench.useModel(model, roles);
      return work(bench);
    });
  }

  /** Undefined until a network has been loaded. */
  get backend(): BackendInfo | undefined {
    return this.#backend;
  }

  /** Within `withClip`. */
  get footage(): FootageInfo {
    return this.#footage!;
  }

  /** Makes a project of the clip's footage for `work`, and deletes it afterwards. */
  async withClip<T>(clip: Pick<InputClip, 'name' | 'files'>, work: (footage: FootageInfo) => Promise<T>): Promise<T> {
    const { app } = this;
    app.subject = clip.name;
    const footage = await app.withFiles(clip.files, (files) => app.api('open', files, { onProgress: app.onProgress }));
    this.#footage = footage;
    try {
      this.#tell(footage.notes);
      if (Object.keys(this.#settings).length > 0) await app.project('configure', this.#settings);
      return await work(footage);
    } finally {
      // Only space is at stake, and the profile is deleted in the end.
      await app.project('delete').catch(() => {});
    }
  }

  /** Adds references. Returns the frames that got one. */
  async importMasks(masks: DiskFile[]): Promise<number[]> {
    const { app } = this;
    if (masks.length === 0) return [];
    const { notes, frames, effect } = await app.withFiles(masks, (files) =>
      app.project('importMasks', files, { ...this.#reading, onProgress: app.onProgress }),
    );
    this.#tell(notes);
    if (effect.settled > 0) this.#tell([`The masks replace ${counted(effect.settled, 'reference')} of the project.`]);
    if (effect.missed > 0) this.#tell([`Nothing was found in ${effect.missed} of the boxes.`]);
    return frames;
  }

  /** Imports the clip's masks, and checks that there is something to track. Returns the objects that have a reference. */
  async importReferences(clip: Pick<InputClip, 'name' | 'masks'>): Promise<ScriptObject[]> {
    await this.importMasks(clip.masks);
    const objects = await this.markedObjects();
    if (objects.length > 0) return objects;
    if (clip.masks.length === 0) throw noMask(clip);
    throw new InputError(`${clip.masks[0].path} marks no object: it is all background.`);
  }

  async markedObjects(): Promise<ScriptObject[]> {
    return (await this.app.project('objects')).filter(({ references }) => references.length > 0);
  }

  async loadModels(): Promise<BackendInfo> {
    const { notes, ...backend } = await this.app.project('loadModels', { onProgress: this.app.onProgress });
    if (!this.#backend) {
      warn(`Running on ${backend.name} (${backend.detail}). ${backend.notice ?? ''}`.trim());
      for (const note of notes) warn(note);
    }
    return (this.#backend = backend);
  }

  /** With `enter`, an object that is first marked later than the others enters at that frame, as in YouTube-VOS. */
  async propagate(lateObjects: LateObjects = 'search', objects?: number[]): Promise<void> {
    if (!this.#backend) await this.loadModels();
    await this.app.project('propagate', { lateObjects, objects, everyFrame: true, onProgress: this.app.onProgress });
  }

  shots(): Promise<FrameRange[]> {
    return this.app.project('shots', { onProgress: this.app.onProgress });
  }

  problems(): Promise<Problem[]> {
    return this.app.project('problems', { onProgress: this.app.onProgress });
  }

  /** Makes the clip one shot, so that every reference serves every frame. */
  async removeCuts(): Promise<void> {
    const cuts = (await this.shots()).slice(1).map(({ first }) => first);
    await this.app.project('removeCuts', cuts);
  }

  suggest(options: Partial<SuggestOptions>): Promise<number[]> {
    return this.app.project('suggest', { ...options, onProgress: this.app.onProgress });
  }

  /** These two use the detector that was given as the last model. */
  async find(classes: string[]): Promise<void> {
    if (!this.#backend) await this.loadModels();
    await this.app.project('find', this.#modelId, classes, { onProgress: this.app.onProgress });
  }

  async findObjects(settings: Partial<DetectionSettings>): Promise<BoxTrack[]> {
    if (!this.#backend) await this.loadModels();
    return this.app.project('findObjects', this.#modelId, { ...settings, onProgress: this.app.onProgress });
  }

  async useModel(file: DiskFile, roles: Role[]): Promise<void> {
    const { app } = this;
    const { id, network, ...model } = await app.withFiles([file], async (files) =>
      app.api('addModel', await files.getProperty('0'), { onProgress: app.onProgress }),
    );
    const isSam = describesSam({ network });
    const role = isSam && !roles.includes('tracker') && roles.includes('clicks') ? 'clicks' : model.role;
    if (!roles.includes(role)) {
      const wanted = roles.map((role) => ROLES[role].words).join(' or ');
      throw new InputError(`${file.path} is ${network}, ${ROLES[role].words}, and this command needs ${wanted}.`);
    }
    if (role === 'tracker' && !isSam && this.#settings.quality)
      warn(`${network} has one working size, so --quality does not change it.`);
    this.#modelId = id;
    const { setting } = ROLES[role];
    if (setting) this.#settings = { ...this.#settings, [setting]: id };
  }

  #tell(notes: string[]): void {
    for (const note of notes) warn(`${this.app.subject}: ${note}`);
  }
}

export function noMask({ name }: Pick<InputClip, 'name'>): InputError {
  return new InputError(`${name} has no mask. Give one with --masks.`);
}
