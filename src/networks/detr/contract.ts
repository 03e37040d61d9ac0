import type { Box, Size } from '../../base/geometry.ts';
import type { RgbaImage } from '../../masks/types.ts';

/** One of a detector's answers for one picture, before it is classified. */
export interface BoxProposal {
  /** In shares of the picture's width and height. */
  box: Box;
  feature: Float32Array;
}

export interface DetectorSession {
  propose(image: RgbaImage): Promise<BoxProposal[]>;
  dispose(): Promise<void>;
}

/** → a probability for each COCO category id. What they leave of 1 is "no object". */
export type Classifier = (feature: Float32Array) => Float32Array;

/** Proposing and classifying are apart, so that features can be aggregated over time in between. */
export interface Detector {
  readonly classify: Classifier;
  build(size: Size): Promise<DetectorSession>;
}
