import { joinBytes } from '../../base/blobs.ts';
import type { InputFile, OutputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { portablePaths } from '../../formats/files/names.ts';
import { pictureOf } from '../../masks/cropped.ts';
import { encodeGreyPng } from '../../masks/png.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { isInLabelMap, type LabelMapRecord } from '../../workspace/format-1.ts';
import { idsOf, type MaskRecord, type ProjectRecord, type Tick } from '../../workspace/records.ts';
import type { Snapshot } from '../../workspace/snapshot.ts';
import { isHandedOver } from '../editing/handed-over.ts';
import { basisAt } from '../editing/mask-states.ts';
import { type Pixels, splitLabelMap } from '../editing/mask-store.ts';
import { MODEL_ROLES, settingsOf } from '../settings.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { type ListedMask, type Manifest, MANIFEST_PATH, PATHS, PROJECT_VERSION } from './manifest.ts';
import { readingAhead } from './reading-ahead.ts';

const STAGE = 'Writing the project';

/** What goes into a project file. */
interface Content extends Snapshot {
  footage: InputFile[];
  /** Without it, the added models that the settings name are left out. */
  models?: StoredModels;
}

/** The same snapshot with some of its objects only. */
export function snapshotOfObjects(snapshot: Snapshot, ids: ObjectId[]): Snapshot {
  const chosen = new Set(ids);
  const objects = snapshot.project.objects
    .filter(({ id }) => chosen.has(id))
    .map((object) => (chosen.has(object.parent!) ? object : { ...object, parent: undefined }));
  return { ...snapshot, project: { ...snapshot.project, objects } };
}

/** The manifest comes last, so that it lists what was written even if the project changed meanwhile. */
export async function* filesOf(job: Job, content: Content): AsyncGenerator<OutputFile> {
  const { project, footage, frames, layer, models } = content;
  const total = footage.length + frames.length;
  const manifest = manifestOf(content);

  const paths = portablePaths(manifest.footage.files);
  for (const [done, file] of footage.entries()) {
    job.advance(STAGE, done, total);
    yield { path: PATHS.footage(paths[done]), data: await file.blob() };
  }
  const ids = new Set(project.objects.map(({ id }) => id));
  for await (const [done, read] of readingAhead(frames, content.read)) {
    const { frame } = read.record;
    job.advance(STAGE, footage.length + done, total);
    const { masks, parts } = listMasks(project, ids, read);
    if (masks.length > 0) manifest.frames.push({ frame, masks });
    if (parts.length > 0) yield { path: PATHS.masks(frame), data: joinBytes(parts) };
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

/** Stored masks are copied, and not encoded again, since a backup is written often. */
function listMasks(
  project: ProjectRecord,
  ids: Set<ObjectId>,
  { record: { frame, entries }, pixels }: Awaited<ReturnType<Snapshot['read']>>,
): { masks: ListedMask[]; parts: Uint8Array[] } {
  const labelMaps = new Map<Tick, Map<ObjectId, Pixels>>();
  function fromLabelMap(key: Tick, id: ObjectId): MaskRecord & Pick<CroppedMask, 'box'> {
    if (!labelMaps.has(key)) labelMaps.set(key, splitLabelMap(pixels.get(key) as LabelMapRecord));
    const { mask, soft } = labelMaps.get(key)!.get(id)!;
    return { box: mask.box, png: encodeGreyPng(pictureOf(mask)), soft };
  }
  const parts: Uint8Array[] = [];
  const masks = idsOf(entries).flatMap((object): ListedMask | [] => {
    if (!ids.has(object)) return [];
    const entry = entries[object];
    const { key, quality, approved, detected, revision, heading, rivals, provisional, shot } = entry;
    // An approved mask is stale again once the approval is withdrawn.
    const { basis } = basisAt(project, object, frame);
    const state = entry.state === 'predicted' && entry.basis !== basis ? 'stale' : entry.state;
    const handedOver = isHandedOver(entry) ? entry.basis : undefined;
    const tracked = { quality, heading, rivals, provisional, shot };
    const listed = { object, state, approved, detected, revision, handedOver, ...tracked } as const;
    if (key === undefined) return listed;
    const { box, png, soft } = isInLabelMap(entry)
      ? fromLabelMap(key, object)
      : { ...(pixels.get(key) as MaskRecord), box: entry.box! };
    parts.push(png, ...(soft ? [soft.packed] : []));
    return {
      ...listed,
      pixels: { box, pieces: entry.pieces, png: png.length, soft: soft?.packed.length ?? 0, within: soft?.within },
    };
  });
  return { masks, parts };
}

function manifestOf({ project, clip, footage, layer }: Content): Manifest {
  const { kind, name, width, height, frameNames, timestamps, duration, hasSound, fingerprint } = clip;
  const files = footage.map(({ path }) => path);
  return {
    format: 'maskreel-project',
    version: PROJECT_VERSION,
    name: project.name,
    footage: {
      kind,
      name,
      width,
      height,
      frameNames,
      timestamps: [...timestamps],
      duration,
      hasSound,
      fingerprint,
      files,
    },
    objects: project.objects.map((object) => ({ ...object, colour: [...object.colour] })),
    tags: project.tags,
    settings: settingsOf(project),
    suggestions: project.suggestions,
    suggestedFor: project.suggestedFor,
    trackedWith: project.trackedWith,
    foundCuts: project.foundCuts,
    cutEdits: project.cutEdits,
    layer: layer && project.layer?.name,
    models: [],
    frames: [],
  };
}
