import type { Size } from '../../base/geometry.ts';
import type { FootageInfo } from '../contract.ts';

/** For pictures that have no timing of their own. */
export const FRAME_RATE = 24;

/** Pictures as a video. `durations` are in seconds, and 0 where a picture has none. */
export function describePictures(name: string, { width, height }: Size, durations: number[]): FootageInfo {
  let duration = 0;
  const timestamps = Float64Array.from(durations, (own) => {
    const start = duration;
    duration += own || 1 / FRAME_RATE;
    return start;
  });
  return {
    kind: 'video',
    name,
    width,
    height,
    frameCount: durations.length,
    frameNames: durations.map((_, index) => `frame_${String(index).padStart(6, '0')}`),
    timestamps,
    duration,
    hasSound: false,
    decoder: 'images',
    notes: [],
  };
}
