/** What the tracking and clicking loops know of SAM 2.1. */
import type { Box, Point } from '../../base/geometry.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import type { Tensor } from '../../runtime/tensor.ts';

/** The side of a token, and of a mask logit, in pixels of the working size. */
export const TOKEN = 16;
export const LOGIT = 4;
/** The largest working size. */
export const TRAINED_SIDE = 1024;
/** Besides references, memory attention tells so many past frames apart, and takes so many past pointers. */
export const MOST_RECENT_FRAMES = 6;
export const MOST_POINTERS = 15;

/** One row for each token, in raster order. They know no object. */
export type ImageEmbedding = Record<'coarse' | 'middle' | 'fine', Tensor>;

/** One object on one frame. */
export interface SamMemory {
  /** The tokens that were looked at. */
  roi: Box;
  /** [tokens of the ROI, 64] */
  values: Tensor;
}

/** What an object's next mask is made from. */
export interface MemoryBank {
  references: SamMemory[];
  /** Newest first. */
  recent: SamMemory[];
  /** `distance` is in frames. */
  pointers: { pointer: Float32Array; distance: number }[];
}

export interface MaskCandidate {
  /** Over the ROI, one for each LOGIT pixels. */
  logits: Plane;
  /** The IoU that the network expects. */
  iou: number;
  pointer(): Float32Array;
}

export interface DecoderOutput {
  /** The answer to prompts that leave no doubt. */
  singleMask: MaskCandidate;
  /** Three readings of a prompt that may mean a part or a whole. */
  multimask: MaskCandidate[];
  /** The occlusion head's log-odds that the object is in view. */
  objectScore: number;
}

/** `at` runs from 0 to 1 over the picture. */
export interface SamPoint {
  at: Point;
  label: 'negative' | 'positive' | 'boxStart' | 'boxEnd';
}

/**
 * SAM at one working size. A `roi` (region of interest) is in tokens: the heads skip the rest. Tensors in results are the
 * caller's. Calls of `attendAndDecode` or `encodeMemory` with no wait between them may share a run.
 */
export interface SamGraphs {
  /** Pictures are stretched to a square of this side. */
  readonly side: number;
  /** The least part of the tokens that `encodeImage` can take, and that holds a ROI. */
  partHolding(roi: Box): Box;
  /** Outside `part`, the embedding means nothing, and costs nothing. */
  encodeImage(image: RgbaImage, part?: Box): Promise<ImageEmbedding>;
  /** Memory attention, then the mask decoder. */
  attendAndDecode(embedding: ImageEmbedding, roi: Box, bank: MemoryBank): Promise<DecoderOutput>;
  /** The mask decoder alone, over the whole picture. `previous` has logits, as a candidate does. */
  decode(embedding: ImageEmbedding, points: SamPoint[], previous?: Plane): Promise<DecoderOutput>;
  /** `mask` has a probability for each pixel of the ROI. */
  encodeMemory(embedding: ImageEmbedding, roi: Box, mask: Plane, present: boolean): Promise<SamMemory>;
  /** The pointer for a mask that a person gave, of zeros and ones. */
  pointerOf(embedding: ImageEmbedding, roi: Box, mask: Plane): Promise<Float32Array>;
  /** Loads every graph that tracking needs, and runs it once, so that a GPU compiles nothing in the middle of a run. */
  warmUp(): Promise<void>;
  dispose(): Promise<void>;
}

export type SamVariant = 'tiny' | 'small' | 'base-plus' | 'large';

export interface SamOptions {
  /**
   * Cheaper graphs, with which clicks are as good on the whole. Global attention takes its keys and values from the means of 2×2 tokens. The
   * encoder's first two stages and the decoder's projections of the image tolerate int8, which would cost tracking 0.3 J&F.
   */
  forClicks?: boolean;
}

/** One set of weights, for tracking and for clicks. */
export interface SamNetwork {
  readonly name: string;
  readonly variant: SamVariant;
  /** `side` is a multiple of 32. */
  atSize(side: number, options?: SamOptions): SamGraphs;
}

export function bestOf(candidates: MaskCandidate[]): MaskCandidate {
  return candidates.reduce((best, candidate) => (candidate.iou > best.iou ? candidate : best));
}
