import type { InputFile, OutputFile } from '../../base/files.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { paletteOf } from '../../masks/palette.ts';
import { encodeIndexedPng } from '../../masks/png.ts';
import type { ObjectId } from '../../masks/types.ts';
import {
  type ClipRecord,
  idsOf,
  type MaskEntries,
  type MaskRecord,
  type ProjectRecord,
} from '../../workspace/records.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { summarise } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { onlyObjects } from '../selection.ts';
import { MODEL_ROLES, settingsOf } from '../settings.ts';
import { type Manifest, MANIFEST_PATH, PATHS, PROJECT_VERSION } from './manifest.ts';

const STAGE = 'Writing the project';

/** Whose masks the file holds. The footage is always whole. */
interface Part {
  frames: number[];
  objects: ObjectId[];
  trim?: FrameRange;
}

/** What goes into a project file. */
export interface Content {
  project: ProjectRecord;
  clip: ClipRecord;
  footage: InputFile[];
  layer?: Blob;
  /** Without it, the added models that the settings name are left out. */
  models?: StoredModels;
  frames: { frame: number; read(): Promise<MaskRecord & { entries: MaskEntries }> }[];
}

/** The open project, or part of it, with each mask in its objects' colours. */
export async function* projectFiles(
  job: Job,
  masks: MaskStore,
  clip: StudioFootage,
  models: StoredModels,
  { objects, trim, ...part }: Part,
): AsyncGenerator<OutputFile> {
  const { store } = masks;
  const project = {
    ...store.project,
    objects: store.project.objects.filter(({ id }) => objects.includes(id)),
    settings: { ...store.project.settings, ...(trim && { trim }) },
  };
  const [chosen, palette] = [new Set(part.frames), paletteOf(store.project.objects)];
  const frames = store
    .frames()
    .filter(({ frame }) => chosen.has(frame))
    .map(({ frame }) => ({
      frame,
      async read() {
        const { entries, labels, soft } = onlyObjects(await masks.read(frame), objects);
        return { entries, soft, png: encodeIndexedPng(labels, palette) };
      },
    }));
  yield* filesOf(job, { project, clip: clip.record, footage: clip.files, layer: await store.layer(), models, frames });
}

/** The manifest comes last, so that it lists what was written even if the project changed meanwhile. */
export async function* filesOf(job: Job, content: Content): AsyncGenerator<OutputFile> {
  const { project, footage, frames, layer, models } = content;
  const total = footage.length + frames.length;
  const manifest = manifestOf(content);

  for (const [done, file] of footage.entries()) {
    job.advance(STAGE, done, total);
    yield { path: PATHS.footage(file.path), data: await file.blob() };
  }
  for (const [done, { frame, read }] of frames.entries()) {
    job.advance(STAGE, footage.length + done, total);
    const { entries, png, soft } = await read();
    const summary = summarise(project, { frame, entries });
    const ids = idsOf(entries).filter((id) => project.objects.some((object) => object.id === id));
    const listed = ids.map((object) => ({ object, state: summary[object].state, quality: summary[object].quality }));
    manifest.frames.push({ frame, masks: listed });
    yield { path: PATHS.mask(frame), data: png };
    for (const id of ids) if (soft[id]) yield { path: PATHS.soft(frame, id), data: soft[id] };
  }
  if (layer) yield { path: PATHS.layer, data: layer };
  for (const id of new Set(MODEL_ROLES.map((role) => manifest.settings[role]))) {
    const model = await models?.get(id);
    if (!model) continue;
    const { blob, ...description } = model;
    manifest.models.push(description);
    yield { path: PATHS.model(model.id), data: blob };
  }
  yield { path: MANIFEST_PATH, data: new TextEncoder().encode(JSON.stringify(manifest)) };
}

function manifestOf({ project, clip, footage, layer }: Content): Manifest {
  const { kind, name, width, height, frameNames, timestamps, duration, hasSound } = clip;
  const files = footage.map(({ path }) => path);
  return {
    format: 'maskreel-project',
    version: PROJECT_VERSION,
    name: project.name,
    footage: { kind, name, width, height, frameNames, timestamps: [...timestamps], duration, hasSound, files },
    objects: project.objects.map((object) => ({ ...object, colour: [...object.colour] })),
    settings: settingsOf(project),
    suggestions: project.suggestions,
    layer: layer && project.layer?.name,
    models: [],
    frames: [],
  };
}
