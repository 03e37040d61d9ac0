import type { OutputFile } from '../../base/files.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { paletteOf } from '../../masks/palette.ts';
import { encodeIndexedPng } from '../../masks/png.ts';
import type { ObjectId } from '../../masks/types.ts';
import { idsOf } from '../../workspace/records.ts';
import type { Clip } from '../clip.ts';
import { summarise } from '../mask-states.ts';
import type { Masks } from '../masks.ts';
import type { Models } from '../models.ts';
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

/** The manifest comes last, so that it lists what was written even if the project changed meanwhile. */
export async function* projectFiles(
  job: Job,
  masks: Masks,
  clip: Clip,
  models: Models,
  part: Part,
): AsyncGenerator<OutputFile> {
  const { project } = masks.store;
  const chosen = new Set(part.frames);
  const frames = masks.store.frames().filter(({ frame }) => chosen.has(frame));
  const total = clip.files.length + frames.length;
  const manifest = manifestOf(masks, clip, part);

  for (const [done, file] of clip.files.entries()) {
    job.advance(STAGE, done, total);
    yield { path: PATHS.footage(file.path), data: await file.blob() };
  }
  const palette = paletteOf(project.objects);
  for (const [done, { frame }] of frames.entries()) {
    job.advance(STAGE, clip.files.length + done, total);
    const { entries, labels, soft } = onlyObjects(await masks.read(frame), part.objects);
    const summary = summarise(masks.store.project, { frame, entries });
    const ids = idsOf(entries);
    const listed = ids.map((object) => ({ object, state: summary[object].state, quality: summary[object].quality }));
    manifest.frames.push({ frame, masks: listed });
    yield { path: PATHS.mask(frame), data: encodeIndexedPng(labels, palette) };
    for (const id of ids) if (soft[id]) yield { path: PATHS.soft(frame, id), data: soft[id] };
  }
  const layer = await masks.store.layer();
  if (layer) yield { path: PATHS.layer, data: layer };
  manifest.layer = layer && masks.store.project.layer?.name;
  for (const id of new Set(MODEL_ROLES.map((role) => manifest.settings[role]))) {
    const model = await models.get(id);
    if (!model) continue;
    const { blob, ...description } = model;
    manifest.models.push(description);
    yield { path: PATHS.model(model.id), data: blob };
  }
  yield { path: MANIFEST_PATH, data: new TextEncoder().encode(JSON.stringify(manifest)) };
}

function manifestOf({ store: { project } }: Masks, clip: Clip, part: Part): Manifest {
  const { kind, name, width, height, frameNames, timestamps, duration, hasSound } = clip.info;
  const files = clip.files.map(({ path }) => path);
  return {
    format: 'maskreel-project',
    version: PROJECT_VERSION,
    name: project.name,
    footage: { kind, name, width, height, frameNames, timestamps: [...timestamps], duration, hasSound, files },
    objects: project.objects
      .filter(({ id }) => part.objects.includes(id))
      .map((object) => ({ ...object, colour: [...object.colour] })),
    settings: { ...settingsOf(project), ...(part.trim && { trim: part.trim }) },
    suggestions: project.suggestions,
    models: [],
    frames: [],
  };
}
