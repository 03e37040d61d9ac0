/** What the tracking and clicking loops know of SAM 2.1. */
import type { Box, Point } from '../../base/geometry.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import type { Tensor } from '../../runtime/tensor.ts';

/** The side of a token, and of a mask logit, in pixels of the working size. */
export const TOKEN = 16;
export const LOGIT = 4;
/** Besides references, memory attention tells so many past frames apart, and takes so many past pointers. */
export const MOST_RECENT_FRAMES = 6;
export const MOST_POINTERS = 15;

/** One row for each token, in raster order. They know no object. */
export type SamFeatures = Record<'coarse' | 'middle' | 'fine', Tensor>;

/** One object on one frame. */
export interface SamMemory {
  /** The tokens that were looked at. */
  area: Box;
  /** [tokens of the area, 64] */
  values: Tensor;
}

/** What an object's next mask is made from. */
export interface Recollection {
  references: SamMemory[];
  /** Newest first. */
  recent: SamMemory[];
  /** `distance` is in frames. */
  pointers: { pointer: Float32Array; distance: number }[];
}

export interface Proposal {
  /** Over the area, one for each LOGIT pixels. */
  logits: Plane;
  /** The IoU that the network expects. */
  iou: number;
  pointer(): Float32Array;
}

export interface Proposals {
  /** The answer to prompts that leave no doubt. */
  single: Proposal;
  /** Three readings of a prompt that may mean a part or a whole. */
  several: Proposal[];
  /** The log-odds that the object is in view. */
  presence: number;
}

/** `at` runs from 0 to 1 over the picture. */
export interface SamPoint {
  at: Point;
  label: 'negative' | 'positive' | 'boxStart' | 'boxEnd';
}

/** SAM at one working size. An `area` is in tokens: the heads skip the rest. Tensors in results are the caller's. */
export interface SamGraphs {
  /** Pictures are stretched to a square of this side. */
  readonly side: number;
  /** The least part of the tokens that `encode` can take, and that holds an area. */
  partHolding(area: Box): Box;
  /** Features outside `part` mean nothing, and cost nothing. */
  encode(image: RgbaImage, part?: Box): Promise<SamFeatures>;
  track(features: SamFeatures, area: Box, recollection: Recollection): Promise<Proposals>;
  /** Over the whole picture. `previous` has logits, as a proposal does. */
  prompt(features: SamFeatures, points: SamPoint[], previous?: Plane): Promise<Proposals>;
  /** `mask` has a probability for each pixel of the area. */
  remember(features: SamFeatures, area: Box, mask: Plane, present: boolean): Promise<SamMemory>;
  /** The pointer for a mask that a person gave, of zeros and ones. */
  pointerOf(features: SamFeatures, area: Box, mask: Plane): Promise<Float32Array>;
  dispose(): Promise<void>;
}

/** One set of weights, for tracking and for clicks. */
export interface SamNetwork {
  readonly name: string;
  /** `side` is a multiple of 32. */
  atSize(side: number): SamGraphs;
}

export function bestOf(proposals: Proposal[]): Proposal {
  return proposals.reduce((best, proposal) => (proposal.iou > best.iou ? proposal : best));
}
