import { type FrameRange, rangesOf } from '../../base/geometry.ts';
import { plural } from '../kit/format.ts';

/** Ascending frames as `0–4, 7, 9–12`, cut short after `most` ranges. */
function formatFrames(frames: readonly number[], most = 4): string {
  const ranges = rangesOf(frames);
  const shown = ranges.slice(0, most).map(({ first, last }) => (first === last ? `${first}` : `${first}–${last}`));
  return shown.join(', ') + (ranges.length > most ? ', …' : '');
}

/** `frame 7`, or `6 frames: 0–4, 7`. */
export function describeFrames(frames: readonly number[]): string {
  return frames.length === 1 ? `frame ${frames[0]}` : `${plural(frames.length, 'frame')}: ${formatFrames(frames)}`;
}

/** A frame's number, or a time with a colon, such as `1:02.5`. What lies past the end is the last frame. */
export function parseFrame(text: string, timestamps: Float64Array): number | undefined {
  const typed = text.trim();
  if (/^\d+$/.test(typed)) return Math.min(Number(typed), timestamps.length - 1);
  if (!/^\d+(:\d+){1,2}(\.\d+)?$/.test(typed)) return undefined;
  const seconds = typed.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
  // Times are shown to a hundredth, and typing one back must give its frame.
  return timestamps.findLastIndex((time) => time <= seconds + 0.005);
}

/** An end that passes the other takes it along. */
export function moveEnd({ first, last }: FrameRange, end: keyof FrameRange, frame: number): FrameRange {
  return end === 'first'
    ? { first: frame, last: Math.max(last, frame) }
    : { first: Math.min(first, frame), last: frame };
}
