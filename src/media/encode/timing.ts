import type { VideoOutRequest } from '../contract.ts';

/** In seconds. */
export interface VideoTiming {
  /** The source's index of the first frame, and when the source presents it. */
  first: number;
  start: number;
  /** From 0. */
  timestamps: Float64Array;
  duration: number;
  /** Frames a second, if they are evenly spaced. Editors match clips by it. */
  rate?: number;
}

/** Containers that count in milliseconds put a frame this far from its place, and the end twice as far. */
const TOLERANCE = 0.0011;
/** How far 23.98, or 29.97, may be from the NTSC rate that it stands for. */
const NTSC_ROUNDING = 0.005;

export function timingOf(request: Pick<VideoOutRequest, 'source' | 'range' | 'frameRate'>): VideoTiming {
  const { info } = request.source;
  const { first, last } = request.range ?? { first: 0, last: info.frameCount - 1 };
  const start = info.timestamps[first];
  const timestamps = info.timestamps.slice(first, last + 1).map((time) => time - start);
  const own = { first, start, timestamps, duration: (info.timestamps[last + 1] ?? info.duration) - start };
  // A few frames cannot tell 24 from 23.976, so the whole footage is asked first.
  const rate = request.frameRate ? exactRate(request.frameRate) : (steadyRate(info) ?? steadyRate(own));
  if (!rate) return own;
  return { ...own, rate, timestamps: timestamps.map((_, index) => index / rate), duration: timestamps.length / rate };
}

function exactRate(rate: number): number {
  const ntsc = ntscRate(Math.round(rate));
  return !Number.isInteger(rate) && Math.abs(rate - ntsc) < NTSC_ROUNDING ? ntsc : rate;
}

function ntscRate(whole: number): number {
  return (whole * 1000) / 1001;
}

/** The rate that the frames follow, if there is one: a whole or an NTSC one for choice. */
function steadyRate({ timestamps, duration }: Pick<VideoTiming, 'timestamps' | 'duration'>): number | undefined {
  const miss = (rate: number): number =>
    timestamps.reduce(
      (worst, time, index) => Math.max(worst, Math.abs(time - index / rate)),
      Math.abs(duration - timestamps.length / rate) / 2,
    );
  const mean = timestamps.length / duration;
  const usual = [Math.round(mean), ntscRate(Math.round(mean))].sort((a, b) => miss(a) - miss(b));
  return [...usual, Number(mean.toFixed(3))].find((rate) => rate > 0 && miss(rate) <= TOLERANCE);
}
