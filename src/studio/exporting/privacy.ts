/** The frames of a privacy video. */
import { InputError } from '../../base/errors.ts';
import { framesIn, wholeBox } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { COVERED_SECONDS, coverFor, RECENT_SIGHTINGS, type Whereabouts } from '../../masks/covering.ts';
import { headRows } from '../../masks/heads.ts';
import { redact } from '../../masks/redaction.ts';
import { DEFAULT_REDACTION, type ObjectId, type Redacted } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { awaitsSearch } from '../finding/searched.ts';
import { settingsOf } from '../settings.ts';
import { knownShotAt } from '../shots/cuts.ts';
import { lifespansOf } from '../tracking/lifespans.ts';
import { unfinishedIn } from '../tracking/unfinished.ts';
import type { ExportRequest } from './contract.ts';
import type { OpenSource, Painter } from './export-source.ts';
import { hidesHeadOnly, patchesFor } from './patches.ts';

const LOST: Whereabouts = { state: 'lost' };

export async function privacyPainter(
  job: Job,
  masks: MaskStore,
  source: OpenSource,
  { redaction = DEFAULT_REDACTION, redact: part }: ExportRequest,
): Promise<Painter> {
  const { project } = masks.store;
  const settings = settingsOf(project);
  // An object that was never marked is nowhere, and no tracking would reach it.
  const isMarked = (id: ObjectId): boolean => masks.store.some(id, ({ area }) => area > 0);
  const ids = source.objects.map(({ id }) => id).filter(isMarked);
  if (ids.length === 0 && !settings.hidesEveryone) {
    throw new InputError('Nothing would be hidden: none of these objects is marked on any frame.');
  }
  const tracked = ids.filter((id) => !objectOf(project, id)!.found?.isCover);
  const whereabouts = await readWhereabouts(job, masks, source, tracked, part);
  return async (frame) => {
    const covers = awaitsSearch(settings, project.run, frame)
      ? [wholeBox(source)]
      : tracked.flatMap((id) => coverFor((at) => whereabouts[at][id] ?? LOST, frame, source) ?? []);
    const patches = patchesFor(project, (await source.masks(frame)) ?? new Map(), source, part);
    return redact(await source.image(frame), [...patches, ...covers.map((box) => ({ box }))], redaction);
  };
}

/** By frame and object, for the source's frames and those near enough to tell where a lost object is. A lost one is left out. */
async function readWhereabouts(
  job: Job,
  masks: MaskStore,
  { frames, timestamps }: OpenSource,
  ids: ObjectId[],
  part: Redacted | undefined,
): Promise<Record<ObjectId, Whereabouts>[]> {
  const [from, to] = [timestamps[frames[0]] - COVERED_SECONDS, timestamps[frames.at(-1)!] + COVERED_SECONDS];
  const first = Math.max(0, timestamps.findIndex((time) => time >= from) - RECENT_SIGHTINGS);
  const last = Math.min(timestamps.length - 1, timestamps.findLastIndex((time) => time <= to) + RECENT_SIGHTINGS);
  const { store } = masks;
  const unfinished = unfinishedIn(store.project, store.frames(), { first, last });
  const lifespans = lifespansOf(store.project, store.frames());
  const found = Array.from({ length: last + 1 }, (): Record<ObjectId, Whereabouts> => ({}));
  for (const [done, id] of ids.entries()) {
    job.advance('Finding what to hide', done, ids.length);
    const { untracked = [], stale = [], unanswered = [] } = unfinished.find(({ object }) => object === id) ?? {};
    const waiting = unanswered.flatMap(framesIn).filter((frame) => store.entry(frame, id)?.shot);
    const unknown = new Set([...untracked, ...stale, ...waiting]);
    // An empty mask that came in one file or folder with the object's others may be another tracker's loss.
    const withPixels = new Set<number>();
    store.each(id, ({ area, revision }) => area > 0 && withPixels.add(revision));
    const isHeadOnly = hidesHeadOnly(store.project, id, part);
    // A found object is in no other shot. The frame beyond each end of its own says so.
    const lifespan = lifespans.get(id);
    const beyond = lifespan && [
      knownShotAt(store.project, lifespan.first).first - 1,
      knownShotAt(store.project, lifespan.last).last + 1,
    ];
    for (let frame = first; frame <= last; frame++) {
      const entry = store.entry(frame, id);
      const box = entry?.box ?? (await masks.maskAt(id, entry))?.box;
      const isPersons = entry && (entry.state !== 'predicted' || entry.shot) && !withPixels.has(entry.revision);
      if (unknown.has(frame)) found[frame][id] = { state: 'unknown' };
      else if (box) found[frame][id] = { state: 'seen', box: isHeadOnly ? headRows(box, entry!.area) : box };
      else if (isPersons || beyond?.includes(frame)) found[frame][id] = { state: 'absent' };
    }
  }
  return found;
}
