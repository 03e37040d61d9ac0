import { messageOf } from '../../base/errors.ts';
import { baseName, type InputFile } from '../../base/files.ts';
import { sameSize } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { areas } from '../../masks/label-map.ts';
import { decodeIndexedPng } from '../../masks/png.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ClipRecord, MaskEntries, MaskRecord, ModelRecord } from '../../workspace/records.ts';
import { unpackLogits } from '../../workspace/soft-edges.ts';
import { ALWAYS_STALE, asReference } from '../editing/mask-states.ts';
import { modelId, type StoredModels } from '../tracking/stored-models.ts';
import { changeSettings } from '../settings.ts';
import { damaged, type Manifest, MANIFEST_PATH, parseManifest, PATHS } from './manifest.ts';

/** A project file's entries, with its manifest checked. */
export class ProjectFile {
  readonly #name: string;
  readonly #manifest: Manifest;
  readonly #files: Map<string, InputFile>;

  private constructor(name: string, manifest: Manifest, files: Map<string, InputFile>) {
    this.#name = name;
    this.#manifest = manifest;
    this.#files = files;
  }

  /** Undefined if the files hold no manifest. They may lie in a folder, as after unzipping. */
  static async find(name: string, files: InputFile[]): Promise<ProjectFile | undefined> {
    const manifest = files.find(({ path }) => baseName(path) === MANIFEST_PATH);
    if (!manifest) return undefined;
    const folder = manifest.path.slice(0, -MANIFEST_PATH.length);
    const inside = files.filter(({ path }) => path.startsWith(folder));
    const byPath = new Map(inside.map((file) => [file.path.slice(folder.length), file]));
    return new ProjectFile(name, parseManifest(name, await (await manifest.blob()).text()), byPath);
  }

  get footage(): InputFile[] {
    return this.#manifest.footage.files.map((path) => {
      const file = this.#file(PATHS.footage(path));
      return { path, size: file.size, blob: () => file.blob() };
    });
  }

  get clip(): ClipRecord {
    const { kind, name, width, height, frameNames, timestamps, duration, hasSound } = this.#manifest.footage;
    const timing = { frameCount: frameNames.length, timestamps: Float64Array.from(timestamps), duration };
    return { kind, name, width, height, frameNames, hasSound, ...timing };
  }

  /** Fills a new project. */
  async restore(job: Job, store: ProjectStore, models: StoredModels): Promise<void> {
    const { name, objects, settings, suggestions, frames, layer, footage } = this.#manifest;
    if (!sameSize(footage, store.project) || footage.frameNames.length !== store.project.frameCount) {
      throw damaged(this.#name, 'its footage is not the footage that its masks were made for');
    }
    const checkpoints = await this.#models(job);
    await store.change(undefined, async (draft) => {
      Object.assign(draft.project, { name, suggestions, settings: changeSettings(settings, {}) });
      for (const object of objects) draft.setObject(object.id, object);
      for (const [done, listed] of frames.entries()) {
        job.advance('Reading the project', done, frames.length);
        await this.#restoreFrame(draft, listed);
      }
    });
    if (layer !== undefined) await store.setLayer({ name: layer, blob: await this.#file(PATHS.layer).blob() });
    for (const checkpoint of checkpoints) if (!(await models.get(checkpoint.id))) await models.put(checkpoint);
  }

  async #restoreFrame(draft: Draft, { frame, masks }: Manifest['frames'][number]): Promise<void> {
    const png = await this.#bytes(PATHS.mask(frame));
    const labels = decodeIndexedPng(png, `${PATHS.mask(frame)} in ${this.#name}`);
    if (!sameSize(labels, draft.project)) throw damaged(this.#name, `${PATHS.mask(frame)} has the wrong size`);
    const counts = areas(labels);
    const entries: MaskEntries = {};
    const soft: MaskRecord['soft'] = {};
    for (const { object, state, quality } of masks) {
      const measured = { area: counts[object], revision: draft.tick };
      if (state === 'reference' || state === 'absent') entries[object] = asReference(measured);
      else if (state === 'edited') entries[object] = { state, ...measured };
      else entries[object] = { state: 'predicted', quality, basis: state === 'stale' ? ALWAYS_STALE : 0, ...measured };
      if (this.#files.has(PATHS.soft(frame, object))) soft[object] = await this.#softEdges(PATHS.soft(frame, object));
    }
    await draft.setFrame(frame, entries, masks.some(({ object }) => counts[object] > 0) ? { png, soft } : undefined);
  }

  async #softEdges(path: string): Promise<Uint8Array> {
    const packed = await this.#bytes(path);
    try {
      unpackLogits(packed);
    } catch (error) {
      throw damaged(this.#name, `${path} cannot be read (${messageOf(error)})`);
    }
    return packed;
  }

  async #models(job: Job): Promise<ModelRecord[]> {
    const records: ModelRecord[] = [];
    for (const model of this.#manifest.models) {
      const blob = await this.#file(PATHS.model(model.id)).blob();
      if ((await modelId(job, blob)) !== model.id) throw damaged(this.#name, `the model ${model.name} is damaged`);
      records.push({ ...model, blob });
    }
    return records;
  }

  async #bytes(path: string): Promise<Uint8Array> {
    return new Uint8Array(await (await this.#file(path).blob()).arrayBuffer());
  }

  #file(path: string): InputFile {
    const file = this.#files.get(path);
    if (!file) throw damaged(this.#name, `${path} is missing`);
    return file;
  }
}
