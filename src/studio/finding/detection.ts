/** Runs the detector on the open project, and keeps what it saw. */
import { InputError } from '../../base/errors.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { proxy } from '../../base/rpc.ts';
import { CLASSES } from '../../detect/categories.ts';
import { defaultStride, DETECTION_DEFAULTS, type DetectionSettings, type BoxTrack } from '../../detect/contract.ts';
import { detectionsByFrame, type Explainer, match } from '../../detect/matching.ts';
import type { DetectionStore } from '../../engine/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import { lookKey } from '../../media/look.ts';
import { shotsIn } from '../../shots/shots.ts';
import { objectOf } from '../../workspace/draft.ts';
import { idsOf } from '../../workspace/records.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { settingsOf } from '../settings.ts';
import type { CutSearch } from '../shots/cut-search.ts';
import { cutsOf } from '../shots/cuts.ts';
import type { UseEngine } from '../tracking/engine-link.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import type { FoundTrack } from './contract.ts';

export interface DetectionParts {
  masks: MaskStore;
  clip: StudioFootage;
  cutSearch: CutSearch;
  models: StoredModels;
  useEngine: UseEngine;
}

export async function detectObjects(
  job: Job,
  { masks: { store }, clip, cutSearch, models, useEngine }: DetectionParts,
  request: { detector: string; range: FrameRange; changes: Partial<DetectionSettings> },
): Promise<{ tracks: BoxTrack[]; shots: FrameRange[]; every: number }> {
  const model = await models.get(request.detector);
  if (!model) throw new InputError('The detector is not among the stored models. Download it, or choose its file.');
  const given = Object.fromEntries(Object.entries(request.changes).filter(([, value]) => value !== undefined));
  const settings = { ...DETECTION_DEFAULTS, every: defaultStride(clip.info), ...given };
  if (!Number.isInteger(settings.every) || settings.every < 1) {
    throw new InputError(`The detector cannot look at every ${settings.every} frames: give a whole number from 1.`);
  }
  await cutSearch.within(job, request.range);
  const shots = shotsIn(request.range, cutsOf(store.project));
  const key = JSON.stringify([model.id, settingsOf(store.project).quality, lookKey(settingsOf(store.project))]);
  const seen: DetectionStore = {
    read: async (frame) => {
      const record = await store.detections.on(frame);
      return record?.key === key ? record.proposals : undefined;
    },
    write: (frame, proposals) => store.detections.put(frame, { key, proposals }),
  };
  const detector = { id: model.id, name: model.name, blob: model.blob };
  const tracks = await useEngine(job, (engine) => engine.detect(job, { detector, shots, settings }, proxy(seen)));
  await store.detections.putTracks(tracks);
  return { tracks, shots, every: settings.every };
}

/** The masks that can explain a frame's detections. */
export async function explainersOn(masks: MaskStore, frame: number): Promise<Explainer[]> {
  const { project } = masks.store;
  const { entries } = masks.store.frame(frame);
  const explainers: Explainer[] = [];
  for (const id of idsOf(entries)) {
    const { category, found } = objectOf(project, id)!;
    const box = entries[id].box ?? (await masks.maskAt(id, entries[id]))?.box;
    const known = CLASSES.find((name) => name === category?.toLowerCase());
    if (box && !found?.isCover) explainers.push({ id, box, category: known });
  }
  return explainers;
}

/** A track belongs to the object that explains its best box, or else most of its boxes. */
export async function foundTracks(masks: MaskStore): Promise<FoundTrack[]> {
  const tracks = ((await masks.store.detections.tracks()) ?? []) as BoxTrack[];
  const explained = new Map(tracks.map((track) => [track, new Map<number, ObjectId>()]));
  for (const [frame, detections] of detectionsByFrame(tracks)) {
    for (const [{ track }, id] of match(detections, await explainersOn(masks, frame)))
      explained.get(track)!.set(frame, id);
  }
  return tracks.map((track) => {
    const byFrame = explained.get(track)!;
    const isMostly = byFrame.size > track.sightings.length / 2;
    return { ...track, object: byFrame.get(track.best.frame) ?? (isMostly ? [...byFrame.values()][0] : undefined) };
  });
}
