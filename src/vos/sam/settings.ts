import type { Quality } from '../../networks/contract.ts';
import type { SamVariant } from '../../networks/sam/contract.ts';

export interface SamSettings {
  /** The working size, a multiple of 32. Multiples of 224 leave no padding in Hiera's windows. */
  side: number;
  /** How many recent frames, anchors and references an object's memory bank has. */
  recent: number;
  anchors: number;
  references: number;
  /** The most crops on one frame. */
  crops: number;
  /** In a crowd, two crops become one if that has at most this side, in source pixels: closer ones show little more. */
  crowdedSide: number;
  /** A crop's side over its object's. With 0, it is the whole frame. 1.8 loses 0.2 J&F, and 4 loses 1.6. */
  follow: number;
  /** The heads read the tokens within so many of the object's sides of it. At 0.15, `monkey` and `shoal` are lost. */
  reach: number;
  /** A steady object takes these instead. */
  steady: Pick<SamSettings, 'recent' | 'anchors' | 'reach'>;
  /** So do all objects whose masks a detector checks. */
  checked: Partial<SamSettings>;
  /** Whether a disputed mask is looked at again without its surroundings. */
  secondOpinions: boolean;
  /** A frame enters memory if its mask has at least this quality. */
  leastQuality: number;
  /**
   * Memory takes a mask cut at a half if it fills less than this share of its crop's side. Soft ones feed their own doubt
   * back: in `ants`, the object score sinks from 7 to 2. Cutting a large one costs 0.2 J&F, and 1.5 on `motocross-bumps`.
   */
  binaryBelow: number;
  /** Whether masks are judged by where the object was, how large it was, and where the others are. */
  usesContinuity: boolean;
  /** Whether edges are fitted to the pixels at source size. */
  fitsEdges: boolean;
}

const BALANCED: SamSettings = {
  side: 448,
  recent: 6,
  anchors: 2,
  references: 3,
  crops: 3,
  crowdedSide: 540,
  follow: 1.6,
  reach: 1.5,
  steady: { recent: 2, anchors: 0, reach: 0.15 },
  checked: { recent: 3, anchors: 1, reach: 0.7, secondOpinions: false },
  secondOpinions: true,
  leastQuality: 0.6,
  binaryBelow: 1 / 3,
  usesContinuity: true,
  fitsEdges: true,
};

/** `fast` is for a SAM checkpoint that the user loaded. Without one, it means the light model. */
export const SAM_QUALITIES: Record<Quality, SamSettings> = {
  fast: { ...BALANCED, recent: 2, anchors: 1, references: 2, crops: 1, steady: { ...BALANCED.steady, recent: 1 } },
  balanced: BALANCED,
  best: {
    ...BALANCED,
    side: 672,
    references: 4,
    crops: 4,
    crowdedSide: 0,
    steady: { recent: 6, anchors: 0, reach: 0.4 },
    checked: {},
  },
};

/** At tiny's working sizes, the larger checkpoints are worse than it. Large's windows are 256 pixels, and the others' 224. */
const LARGER_SIDES: Partial<Record<SamVariant, Record<Quality, number>>> = {
  small: { fast: 448, balanced: 672, best: 896 },
  'base-plus': { fast: 672, balanced: 896, best: 1024 },
  large: { fast: 512, balanced: 512, best: 768 },
};

export function samSettings(quality: Quality, variant: SamVariant): SamSettings {
  const settings = SAM_QUALITIES[quality];
  return { ...settings, side: LARGER_SIDES[variant]?.[quality] ?? settings.side };
}

/** The loop as SAM 2 was published, for comparing with it. */
export const PUBLISHED_LOOP: SamSettings = {
  side: 1024,
  recent: 6,
  anchors: 0,
  references: 6,
  crops: 1,
  crowdedSide: 0,
  follow: 0,
  reach: Infinity,
  steady: { recent: 6, anchors: 0, reach: Infinity },
  checked: {},
  secondOpinions: false,
  leastQuality: -Infinity,
  binaryBelow: 0,
  usesContinuity: false,
  fitsEdges: false,
};
