/** The frames of a privacy video. */
import { InputError } from '../../base/errors.ts';
import { framesIn } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { COVERED_SECONDS, coverFor, RECENT_SIGHTINGS, type Whereabouts } from '../../masks/covering.ts';
import { patchesOf, redact } from '../../masks/redaction.ts';
import type { ObjectId, Redaction } from '../../masks/types.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { unfinishedIn } from '../tracking/unfinished.ts';
import type { OpenSource, Painter } from './export-source.ts';

export async function privacyPainter(
  job: Job,
  masks: MaskStore,
  source: OpenSource,
  redaction: Redaction,
): Promise<Painter> {
  // An object that was never marked is nowhere, and no tracking would reach it.
  const isMarked = (id: ObjectId): boolean => masks.store.some(id, ({ area }) => area > 0);
  const ids = source.objects.map(({ id }) => id).filter(isMarked);
  if (ids.length === 0) throw new InputError('Nothing would be hidden: none of these objects is marked on any frame.');
  const whereabouts = await readWhereabouts(job, masks, source, ids);
  return async (frame) => {
    const covers = ids.flatMap((id) => coverFor((at) => whereabouts[at][id], frame, source) ?? []);
    const patches = [...patchesOf((await source.masks(frame))?.values() ?? []), ...covers.map((box) => ({ box }))];
    return redact(await source.image(frame), patches, redaction);
  };
}

/** By frame and object, for the source's frames and those near enough to tell where a lost object is. */
async function readWhereabouts(
  job: Job,
  masks: MaskStore,
  { frames, timestamps }: OpenSource,
  ids: ObjectId[],
): Promise<Record<ObjectId, Whereabouts>[]> {
  const [from, to] = [timestamps[frames[0]] - COVERED_SECONDS, timestamps[frames.at(-1)!] + COVERED_SECONDS];
  const first = Math.max(0, timestamps.findIndex((time) => time >= from) - RECENT_SIGHTINGS);
  const last = Math.min(timestamps.length - 1, timestamps.findLastIndex((time) => time <= to) + RECENT_SIGHTINGS);
  const { store } = masks;
  const unfinished = unfinishedIn(store.project, store.frames(), { first, last });
  const found = Array.from({ length: last + 1 }, (): Record<ObjectId, Whereabouts> => ({}));
  for (const [done, id] of ids.entries()) {
    job.advance('Finding what to hide', done, ids.length);
    const { untracked = [], stale = [], unanswered = [] } = unfinished.find(({ object }) => object === id) ?? {};
    const waiting = unanswered.flatMap(framesIn).filter((frame) => store.entry(frame, id)?.shot);
    const unknown = new Set([...untracked, ...stale, ...waiting]);
    // An empty mask that came in one file or folder with the object's others may be another tracker's loss.
    const withPixels = new Set<number>();
    store.each(id, ({ area, revision }) => area > 0 && withPixels.add(revision));
    for (let frame = first; frame <= last; frame++) {
      const entry = store.entry(frame, id);
      const box = entry?.box ?? (await masks.maskAt(id, entry))?.box;
      const isPersons = entry && (entry.state !== 'predicted' || entry.shot) && !withPixels.has(entry.revision);
      if (unknown.has(frame)) found[frame][id] = { state: 'unknown' };
      else found[frame][id] = box ? { state: 'seen', box } : { state: isPersons ? 'absent' : 'lost' };
    }
  }
  return found;
}
