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
