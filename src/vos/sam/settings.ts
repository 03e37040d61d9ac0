import type { Quality } from '../../networks/contract.ts';

export interface SamSettings {
  /** The working size, a multiple of 32. Multiples of 224 leave no padding in Hiera's windows. */
  side: number;
  /** How many past frames and how many references each object recalls. */
  recent: number;
  references: number;
  /** The most windows on one frame. */
  windows: number;
  /** In a crowd, two windows become one if that has at most this side, in source pixels: closer ones show little more. */
  crowdedSide: number;
  /** A window's side over its object's. With 0, it is the whole frame. */
  follow: number;
  /** The heads read the tokens within so many of the object's sides of it. */
  reach: number;
  /** A frame enters memory if its mask has at least this quality. */
  leastQuality: number;
  /** Whether edges are fitted to the pixels at source size. */
  sharpens: boolean;
}

const BALANCED: SamSettings = {
  side: 448,
  recent: 2,
  references: 3,
  windows: 3,
  crowdedSide: 540,
  follow: 1.6,
  reach: 0.15,
  leastQuality: 0.6,
  sharpens: true,
};

/** `fast` is for a SAM checkpoint that the user loaded. Without one, it means the light model. */
export const SAM_QUALITIES: Record<Quality, SamSettings> = {
  fast: { ...BALANCED, recent: 1, references: 2, windows: 1 },
  balanced: BALANCED,
  best: { ...BALANCED, side: 672, recent: 6, references: 5, windows: 4, crowdedSide: 0, reach: 0.4 },
};

/** The loop as SAM 2 was published, for comparing with it. */
export const PUBLISHED_LOOP: SamSettings = {
  side: 1024,
  recent: 6,
  references: 6,
  windows: 1,
  crowdedSide: 0,
  follow: 0,
  reach: Infinity,
  leastQuality: -Infinity,
  sharpens: false,
};
