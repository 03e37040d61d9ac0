import type { VideoOutRequest } from '../contract.ts';

/** In seconds. */
export interface VideoTiming {
  /** The source's index of the first frame, and when the source presents it. */
  first: number;
  start: number;
  /** From 0. */
  timestamps: Float64Array;
  duration: number;
}

export function timingOf({ source: { info }, range }: Pick<VideoOutRequest, 'source' | 'range'>): VideoTiming {
  const { first, last } = range ?? { first: 0, last: info.frameCount - 1 };
  const start = info.timestamps[first];
  const timestamps = info.timestamps.slice(first, last + 1).map((time) => time - start);
  return { first, start, timestamps, duration: (info.timestamps[last + 1] ?? info.duration) - start };
}

/** Containers that count in milliseconds put frames this far from their places. */
const TOLERANCE = 0.0011;

/** The whole or NTSC frame rate that the timing follows, if there is one. Editors match clips by it. */
export function steadyRate({ timestamps, duration }: VideoTiming): number | undefined {
  const whole = Math.round(timestamps.length / duration);
  const miss = (rate: number) =>
    timestamps.reduce(
      (worst, time, index) => Math.max(worst, Math.abs(time - index / rate)),
      Math.abs(duration - timestamps.length / rate),
    );
  const [best] = [whole, (whole * 1000) / 1001].sort((a, b) => miss(a) - miss(b));
  return whole > 0 && miss(best) <= TOLERANCE ? best : undefined;
}
