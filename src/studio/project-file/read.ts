import { messageOf } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile } from '../../base/files.ts';
import { contains, sameSize, wholeBox } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { portablePaths } from '../../formats/files/names.ts';
import { decodeText } from '../../formats/files/text.ts';
import { readZip } from '../../formats/files/zip.ts';
import { areaOf, cropMask, pictureOf, splitLabels } from '../../masks/cropped.ts';
import { matteOf } from '../../masks/label-map.ts';
import { decodeIndexedPng, encodeGreyPng } from '../../masks/png.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ClipRecord, MaskEntry, ModelRecord, SoftEdges } from '../../workspace/records.ts';
import { unpackLogits } from '../../workspace/soft-edges.ts';
import { ALWAYS_STALE, asReference } from '../editing/mask-states.ts';
import type { Pixels } from '../editing/mask-store.ts';
import { modelId, type StoredModels } from '../tracking/stored-models.ts';
import { readSettings, settingsOf, trackingKey } from '../settings.ts';
import {
  damagedProject,
  type ListedMask,
  type Manifest,
  MANIFEST_PATH,
  parseManifest,
  PATHS,
  PROJECT_EXTENSION,
} from './manifest.ts';
import { readingAhead } from './reading-ahead.ts';

type ListedFrame = Manifest['frames'][number];
/** By object. `png` is set where the file's own can be stored as it is. */
type FoundMasks = Map<ObjectId, Partial<Pixels> & { png?: Uint8Array }>;

export function isProjectFile({ path }: { path: string }): boolean {
  return extensionOf(path) === PROJECT_EXTENSION;
}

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

  static async open(packed: InputFile): Promise<ProjectFile> {
    const project = await ProjectFile.find(baseName(packed.path), await readZip(packed));
    if (!project) throw damagedProject(baseName(packed.path), `${MANIFEST_PATH} is missing`);
    return project;
  }

  /** Undefined if the files hold no manifest. They may lie in a folder, as after unzipping. */
  static async find(name: string, files: InputFile[]): Promise<ProjectFile | undefined> {
    const manifest = files.find(({ path }) => baseName(path) === MANIFEST_PATH);
    if (!manifest) return undefined;
    const folder = manifest.path.slice(0, -MANIFEST_PATH.length);
    const inside = files.filter(({ path }) => path.startsWith(folder));
    const byPath = new Map(inside.map((file) => [file.path.slice(folder.length), file]));
    const text = decodeText(new Uint8Array(await (await manifest.blob()).arrayBuffer()), manifest.path);
    return new ProjectFile(name, parseManifest(name, text), byPath);
  }

  get projectName(): string {
    return this.#manifest.name;
  }

  /** A file lies under its own path, whose backslashes a zip reads as slashes, or else under the portable one. */
  get footage(): InputFile[] {
    const { files } = this.#manifest.footage;
    const portable = portablePaths(files);
    return files.map((path, i) => {
      const file = this.#files.get(PATHS.footage(path.replaceAll('\\', '/'))) ?? this.#file(PATHS.footage(portable[i]));
      return { path, size: file.size, blob: () => file.blob() };
    });
  }

  get clip(): ClipRecord {
    const { kind, name, width, height, frameNames, timestamps, duration, hasSound, fingerprint } =
      this.#manifest.footage;
    const timing = { frameCount: frameNames.length, timestamps: Float64Array.from(timestamps), duration };
    return { kind, name, width, height, frameNames, hasSound, fingerprint, ...timing };
  }

  /** Fills a new project. */
  async restore(job: Job, store: ProjectStore, models: StoredModels): Promise<void> {
    const { name, objects, settings, suggestions, suggestedFor, frames, layer, footage } = this.#manifest;
    if (!sameSize(footage, store.project) || footage.frameNames.length !== store.project.frameCount) {
      throw damagedProject(this.#name, 'its footage is not the footage that its masks were made for');
    }
    const checkpoints = await this.#models(job);
    await store.change(undefined, async (draft) => {
      const { project } = draft;
      Object.assign(project, { name, suggestions, suggestedFor, settings: readSettings(settings) });
      const { trackedWith, foundCuts, cutEdits, tags } = this.#manifest;
      Object.assign(project, { trackedWith, foundCuts, cutEdits, tags });
      if (this.#manifest.version === 1) {
        project.trackedWith = { settings: trackingKey(settingsOf(project)), since: 0 };
      }
      // Whatever is written from now on is later than all that the file holds.
      const revisions = frames.flatMap((listed) => listed.masks.map((mask) => revisionOf(listed.frame, mask)));
      project.clock += revisions.reduce((latest, one) => Math.max(latest, one), project.trackedWith?.since ?? 0);
      for (const object of objects) draft.setObject(object.id, object);
      const read = (listed: ListedFrame) =>
        this.#manifest.version === 1 ? this.#labelMap(listed) : this.#masks(listed);
      for await (const [done, found] of readingAhead(frames, read)) {
        job.advance('Reading the project', done, frames.length);
        await this.#restoreFrame(draft, frames[done], found);
      }
    });
    if (layer !== undefined) await store.setLayer({ name: layer, blob: await this.#file(PATHS.layer).blob() });
    for (const checkpoint of checkpoints) if (!(await models.get(checkpoint.id))) await models.put(checkpoint);
  }

  async #restoreFrame(draft: Draft, { frame, masks }: ListedFrame, found: FoundMasks): Promise<void> {
    for (const one of masks) {
      const { object, state, quality, approved, detected, heading, rivals, provisional, shot } = one;
      const { mask, soft, png } = found.get(object) ?? {};
      const pointer = mask && {
        box: mask.box,
        ...(one.pixels?.pieces && { pieces: one.pixels.pieces }),
        ...(await draft.addPixels({ png: png ?? encodeGreyPng(pictureOf(mask)), soft })),
      };
      const entry: MaskEntry = {
        state: 'edited',
        area: areaOf(mask),
        revision: revisionOf(frame, one),
        approved,
        ...pointer,
      };
      if (state === 'reference' || state === 'absent')
        draft.setEntry(frame, object, { ...asReference(entry), detected });
      else if (state === 'edited') draft.setEntry(frame, object, entry);
      else if (state === 'touched')
        draft.setEntry(frame, object, { ...entry, state, quality, rivals, basis: one.handedOver });
      else {
        const basis = state === 'stale' ? ALWAYS_STALE : 0;
        const tracked = { quality, basis, heading, rivals, provisional, shot };
        draft.setEntry(frame, object, { ...entry, state: 'predicted', ...tracked });
      }
    }
  }

  async #masks({ frame, masks }: ListedFrame): Promise<FoundMasks> {
    const found: FoundMasks = new Map();
    const path = PATHS.masks(frame);
    const bytes = masks.some(({ pixels }) => pixels) ? await this.#bytes(path) : new Uint8Array();
    let read = 0;
    const take = (length: number): Uint8Array => bytes.slice(read, (read += length));
    for (const { object, pixels } of masks) {
      if (!pixels) continue;
      const png = take(pixels.png);
      const stored = decodeIndexedPng(png, `${path} in ${this.#name}`);
      const matte = matteOf(stored, 255);
      if (!sameSize(matte, pixels.box) || !contains(wholeBox(this.#manifest.footage), pixels.box)) {
        throw damagedProject(this.#name, `${path} holds a mask of the wrong size`);
      }
      const soft = pixels.soft > 0 ? { ...this.#softEdges(path, take(pixels.soft)), within: pixels.within } : undefined;
      const mask = cropMask(matte, pixels.box);
      const isExact =
        mask && sameSize(mask.box, matte) && stored.data instanceof Uint8Array && isSame(stored.data, matte.data);
      found.set(object, { mask, soft, png: isExact ? png : undefined });
    }
    return found;
  }

  /** Version 1 has one label map for each frame. */
  async #labelMap({ frame, masks }: ListedFrame): Promise<FoundMasks> {
    const path = PATHS.labelMap(frame);
    const labels = decodeIndexedPng(await this.#bytes(path), `${path} in ${this.#name}`);
    if (!sameSize(labels, this.#manifest.footage)) throw damagedProject(this.#name, `${path} has the wrong size`);
    const split = splitLabels(labels);
    const found = new Map<ObjectId, Partial<Pixels>>();
    for (const { object } of masks) {
      const softPath = PATHS.soft(frame, object);
      const soft = this.#files.has(softPath) ? this.#softEdges(softPath, await this.#bytes(softPath)) : undefined;
      found.set(object, { mask: split.get(object), soft });
    }
    return found;
  }

  #softEdges(path: string, packed: Uint8Array): SoftEdges {
    try {
      unpackLogits(packed);
    } catch (error) {
      throw damagedProject(this.#name, `${path} cannot be read (${messageOf(error)})`);
    }
    return { packed };
  }

  async #models(job: Job): Promise<ModelRecord[]> {
    const records: ModelRecord[] = [];
    for (const model of this.#manifest.models) {
      const blob = await this.#file(PATHS.model(model.id)).blob();
      if ((await modelId(job, blob)) !== model.id)
        throw damagedProject(this.#name, `the model ${model.name} is damaged`);
      records.push({ ...model, blob });
    }
    return records;
  }

  async #bytes(path: string): Promise<Uint8Array> {
    const file = this.#file(path);
    return file.bytes?.() ?? new Uint8Array(await (await file.blob()).arrayBuffer());
  }

  #file(path: string): InputFile {
    const file = this.#files.get(path);
    if (!file) throw damagedProject(this.#name, `${path} is missing`);
    return file;
  }
}

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Version 1 has none. Its references count as one import, and each tracked frame as written by itself. */
function revisionOf(frame: number, { revision, state }: ListedMask): number {
  return revision ?? (state === 'predicted' || state === 'stale' ? frame + 2 : 1);
}
