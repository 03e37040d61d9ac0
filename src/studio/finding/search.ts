/**
 * Gives each thing of some classes one mask track. It goes through a shot from one of the detector's frames to the
 * next, and then back. All that it knows follows from the stored masks, so a stopped search is carried on by another.
 */
import { type FrameRange, framesIn } from '../../base/geometry.ts';
import { Job } from '../../base/job.ts';
import { LEAST_TRACK_SCORE } from '../../detect/life-cycle.ts';
import { detectionsByFrame } from '../../detect/matching.ts';
import { sampledFrames } from '../../detect/tracks.ts';
import type { FindRequest } from '../../workspace/records.ts';
import { settingsOf } from '../settings.ts';
import { openObjects, spanOf } from '../tracking/lanes.ts';
import type { Heading } from '../tracking/plan.ts';
import { RUN_STEP } from '../tracking/predictions.ts';
import type { TrackLeg } from '../tracking/propagation.ts';
import { coverDoubtful } from './cover.ts';
import { detectObjects, type DetectionParts } from './detection.ts';
import { concludeTracks, endTracks } from './endings.ts';
import type { MaskInBox } from './new-objects.ts';
import { Prompter } from './prompter.ts';
import { withSearched } from './searched.ts';
import { ShotTracks } from './shot-tracks.ts';

export async function search(
  job: Job,
  parts: DetectionParts & { maskInBox: MaskInBox },
  request: FindRequest,
  track: TrackLeg,
): Promise<void> {
  const { masks, clip, maskInBox } = parts;
  const { store } = masks;
  const { classes } = request;
  const range = spanOf(store, store.project.run!);
  const { hidesEveryone } = settingsOf(store.project);
  // Pictures have no timing, and each may show other people.
  const changes = {
    leastScore: LEAST_TRACK_SCORE,
    every: hidesEveryone && clip.info.decoder === 'images' ? 1 : undefined,
  };
  const { tracks, shots, every } = await detectObjects(job, parts, { detector: request.detector, range, changes });
  const wanted = tracks.filter(({ category }) => classes.includes(category));
  const detections = detectionsByFrame(wanted);
  const trackOwed = (areFound: boolean): Promise<unknown> =>
    track(
      job,
      openObjects(store).flatMap(({ id, found }) => (Boolean(found) === areFound ? id : [])),
    );

  async function follow(own: ShotTracks, from: number, to: number, step: Heading): Promise<void> {
    const objects = own.goingOn(from, to);
    const leg: FrameRange = step > 0 ? { first: from + 1, last: to } : { first: to, last: from - 1 };
    if (objects.length > 0) await track(new Job(job.signal), objects, { range: leg, step });
  }

  // A person's own objects go first, so that their masks explain their detections.
  await trackOwed(false);
  const before = store.project.run!.reached;
  // The trim may have been widened during a pause.
  const reached = before && before.first <= range.first ? before.last : -1;
  const total = framesIn(range).length;
  for (const shot of shots.filter(({ last }) => last >= reached)) {
    const looks = sampledFrames(shot, every);
    const own = new ShotTracks(store, { shot, looks, detections, classes, timestamps: clip.info.timestamps });
    const prompter = new Prompter(masks, own, maskInBox);
    for (const [index, frame] of looks.entries()) {
      if (frame <= reached) {
        await prompter.observe(frame);
        continue;
      }
      job.advance('Tracking', (looks[index - 1] ?? frame) - range.first, total);
      if (index > 0) await follow(own, looks[index - 1], frame, 1);
      await endTracks(masks, own, frame, 1);
      await prompter.prompt(job, frame);
      await store.update(({ run }) => (run!.reached = { first: range.first, last: frame }));
    }
    for (let index = looks.length - 1; index > 0; index--) {
      job.advance('Tracking back', shot.last - looks[index], shot.last - shot.first);
      await follow(own, looks[index], looks[index - 1], -1);
      await endTracks(masks, own, looks[index - 1], -1);
    }
    await concludeTracks(store, own);
  }
  // This goes back from each further prompt, as from a correction.
  await trackOwed(true);
  if (hidesEveryone) await coverDoubtful(job, masks, { tracks: wanted, shots, every });
  await store.change(RUN_STEP, (draft) => draft.changeSettings(withSearched(settingsOf(draft.project), range)));
}
