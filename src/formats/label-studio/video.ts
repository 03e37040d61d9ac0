/** Label Studio's tracks of boxes: key frames from 1, at the rate that its player was set to. */
import { InputError } from '../../base/errors.ts';
import type { ClipLayout, ImportOptions } from '../contract.ts';
import { checkBoxCount } from '../tracks/segments.ts';
import type { KeyFrame, LabelStudioRegion } from './tasks.ts';

/** In seconds: containers that count in milliseconds put a frame this far from its place. */
const TIME_ROUNDING = 0.002;

/** For each region, its boxes with the clip's frames, which may lie outside it. Those that were filled in are `auto`. */
export function boxesOfTracks(
  path: string,
  regions: LabelStudioRegion[],
  clip: ClipLayout,
  options: ImportOptions,
  notes: string[],
): KeyFrame[][] {
  const count = clip.frameNames.length;
  const frameOf = frameFinder(path, regions, clip, options, notes);
  const tracks = regions.map(({ sequence }) => {
    const keys = (sequence ?? [])
      .toSorted((a, b) => a.frame - b.frame)
      .map((key) => ({ ...key, frame: frameOf(key.frame) }));
    return keys.filter(({ frame }, i) => frame !== keys[i + 1]?.frame);
  });

  // A box moves evenly to the next key frame, or stays to the end if there is none.
  const spanAfter = (keys: KeyFrame[], i: number): { first: number; length: number } => {
    const first = Math.max(0, keys[i].frame + 1);
    return { first, length: keys[i].enabled ? Math.max(0, Math.min(count, keys[i + 1]?.frame ?? count) - first) : 0 };
  };
  const lengths = tracks.flatMap((keys) => keys.map((_, i) => 1 + spanAfter(keys, i).length));
  checkBoxCount(
    path,
    lengths.reduce((a, b) => a + b, 0),
  );
  return tracks.map((keys) =>
    keys.flatMap((key, i) => {
      const { first, length } = spanAfter(keys, i);
      return [key, ...Array.from({ length }, (_, step) => between(key, keys[i + 1], first + step))];
    }),
  );
}

function between(from: KeyFrame, to: KeyFrame | undefined, frame: number): KeyFrame {
  if (!to) return { ...from, frame, auto: true };
  const share = (frame - from.frame) / (to.frame - from.frame);
  const [x, y, width, height] = (['x', 'y', 'width', 'height'] as const).map(
    (field) => from[field] + share * (to[field] - from[field]),
  );
  const turn = to.rotation - from.rotation;
  const rotation = from.rotation + share * (turn - 360 * Math.round(turn / 360));
  return { ...from, frame, auto: true, x, y, width, height, rotation };
}

/** Unless the player was set to the video's own rate, its numbers mean times. */
function frameFinder(
  path: string,
  regions: LabelStudioRegion[],
  { timestamps, fileNames }: ClipLayout,
  { firstNumber }: ImportOptions,
  notes: string[],
): (number: number) => number {
  const byNumber = (number: number): number => number - (firstNumber ?? 1);
  const count = timestamps.length;
  const { framesCount, duration } = regions.find((region) => region.framesCount) ?? {};
  const [last] = regions.flatMap(({ sequence }) => sequence ?? []).sort((a, b) => b.frame - a.frame);
  const rate = last?.time ? last.frame / last.time : framesCount && duration ? framesCount / duration : 0;
  const byTime = (number: number): number => frameAt(timestamps, (number - 1) / rate + TIME_ROUNDING);

  const agrees = framesCount
    ? Math.abs(framesCount - count) <= 1
    : Boolean(fileNames) || !(rate > 0) || Math.abs(byTime(last.frame) - byNumber(last.frame)) <= 1;
  if (agrees || firstNumber !== undefined) return byNumber;
  if (fileNames || !(rate > 0)) {
    throw new InputError(
      `${path} counts ${framesCount} frames and the clip has ${count}, with no times to match them by. ` +
        'Open the video that was labelled, or give the number of the first frame (--first-number).',
    );
  }
  notes.push(
    `Label Studio counted ${Number(rate.toFixed(2))} frames a second, so its boxes were placed by their times.`,
  );
  return byTime;
}

/** The frame that is shown at a time. Past the end, the clip's mean rate goes on. */
function frameAt(timestamps: Float64Array, seconds: number): number {
  const last = timestamps.length - 1;
  if (seconds > timestamps[last]) return last > 0 ? Math.floor((seconds * last) / timestamps[last]) : 0;
  let [low, high] = [-1, last];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (timestamps[middle] <= seconds) low = middle;
    else high = middle - 1;
  }
  return low;
}
