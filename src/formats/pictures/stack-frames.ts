/** Which frames the pictures of one file go to: in order, or by time where a video has another rate. */
import { InputError } from '../../base/errors.ts';
import type { ClipLayout, ImportOptions } from '../contract.ts';
import { framesText } from '../reading/wording.ts';
import type { MaskFile } from './types.ts';

/** Rates that differ by less than this share are one, as 29.97 and 30 are. */
const SAME_RATE = 0.02;

export interface StackFrames {
  /** By frame, ascending: the index of its picture. */
  pictureAt: Map<number, number>;
  /** Only with `asks`. */
  guessed?: boolean;
  notes: string[];
}

export function framesOfStack(path: string, file: MaskFile, clip: ClipLayout, options: ImportOptions): StackFrames {
  const { count } = file;
  const frames = clip.frameNames.length;
  const chosen = options.frameOf?.[path];
  if (chosen === null) return { pictureAt: new Map(), notes: [] };
  const first = chosen ?? -(options.firstNumber ?? 0);
  const pictureAt = new Map<number, number>();
  for (let frame = Math.max(0, first); frame < Math.min(frames, first + count); frame++)
    pictureAt.set(frame, frame - first);
  if (count === frames || pictureAt.size === 0) return { pictureAt, notes: [] };

  const counts = `${path} has ${count} pictures, and the clip ${frames} frames`;
  const inOrder = `They went in order to ${framesText([...pictureAt.keys()])}.`;
  if (chosen !== undefined || options.firstNumber !== undefined) return { pictureAt, notes: [`${counts}. ${inOrder}`] };
  let { doubt } = file;
  // A set of frames has no times of its own.
  if (file.timestamps && !clip.fileNames && count > 1 && frames > 1) {
    const [step, clipStep] = [stepOf(file.timestamps), stepOf(clip.timestamps)];
    const isSameRate = Math.abs(step - clipStep) <= SAME_RATE * clipStep;
    const isSameLength = Math.abs(step * count - clipStep * frames) <= (1 + SAME_RATE) * Math.max(step, clipStep);
    if (!isSameRate && isSameLength) {
      const byTime = nearestInTime(file.timestamps, clip.timestamps);
      const note = `${counts}, in the same time. They went by time to ${framesText([...byTime.keys()])}.`;
      return { pictureAt: byTime, notes: [note] };
    }
    if (!isSameRate) doubt = 'it has another frame rate and another length';
  } else if (!file.timestamps && frames > 1 && count % frames === 0) {
    doubt ??= `it may have ${count / frames} slices or channels for each`;
  }
  if (doubt && !options.asks) {
    throw new InputError(
      `${counts}, and nothing tells which frames they are for: ${doubt}. To take them in order, give --first-number 0.`,
    );
  }
  return { pictureAt, guessed: doubt ? true : undefined, notes: [`${counts}${doubt ? `: ${doubt}` : ''}. ${inOrder}`] };
}

/** The mean time between pictures. */
function stepOf(times: Float64Array): number {
  return (times[times.length - 1] - times[0]) / (times.length - 1);
}

/** Each picture goes to the frame that is nearest in time, and a frame keeps the nearest of its pictures. */
function nearestInTime(times: Float64Array, frameTimes: Float64Array): Map<number, number> {
  const pictureAt = new Map<number, number>();
  let frame = 0;
  for (const [index, time] of times.entries()) {
    const away = (from: number, to: number): number => Math.abs(frameTimes[to] - from);
    while (away(time, frame + 1) < away(time, frame)) frame++;
    const rival = pictureAt.get(frame);
    if (rival === undefined || away(time, frame) < away(times[rival], frame)) pictureAt.set(frame, index);
  }
  return pictureAt;
}
