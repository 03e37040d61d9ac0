import { clamp } from '../../../base/geometry.ts';

/** In CSS pixels. */
export const FULL_LANE = 24;
const THINNEST_LANE = 11;
const FEWEST_LANES = 2;
/** The share of the window that all lanes together may take. */
const MOST_ROOM = 0.42;

/** Half a lane shows that there are more. A low window keeps its room for the picture. */
export function usualLanes(windowHeight: number): number {
  return windowHeight < 720 ? 2.5 : 4.5;
}

/** The height of one lane, and of those in view. */
export function laneSizes(count: number, windowHeight: number, showsAll: boolean): { lane: number; height: number } {
  const room = showsAll ? MOST_ROOM * windowHeight : FULL_LANE * usualLanes(windowHeight);
  const lane = showsAll ? clamp(Math.floor(room / count), THINNEST_LANE, FULL_LANE) : FULL_LANE;
  return { lane, height: Math.round(clamp(count * lane, FEWEST_LANES * FULL_LANE, room)) };
}
