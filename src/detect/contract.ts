import type { Box } from '../base/geometry.ts';

/** Where the detector is published. Its id among the stored models is its SHA-256. */
export const DETECTOR = {
  fileName: 'detr-resnet-50.safetensors',
  address:
    'https://huggingface.co/facebook/detr-resnet-50/resolve/1d5f47bd3bdd2c4bbfa585418ffe6da5028b4c0b/model.safetensors',
  bytes: 166_587_896,
  sha256: '830f5e2eeaada8c8c8281779dcc8ab12833972eb8514ed0a35be6c1d4420ad81',
} as const;

export interface AggregationSettings {
  /** `sequential` classifies a box from its own and earlier frames only; `symmetric` uses later ones too. */
  mode: 'symmetric' | 'sequential';
  /** Averages features along each track, over nearby samples. */
  shortTerm: boolean;
  /** Lets each track attend to proposals from the whole video. */
  longTerm: boolean;
}

export interface DetectionSettings extends AggregationSettings {
  /** The detector looks at every so many frames, and at the last. */
  every: number;
  /** Tracks that score less are left out. */
  leastScore: number;
}

export const DETECTION_DEFAULTS: Omit<DetectionSettings, 'every'> = {
  mode: 'symmetric',
  shortTerm: true,
  longTerm: true,
  leastScore: 0.5,
};

/** About four samples for each second of footage. */
export function defaultStride({ frameCount, duration }: { frameCount: number; duration: number }): number {
  return Math.max(1, Math.round(frameCount / Math.max(duration, 1e-3) / 4));
}

/** A track on one frame, in source pixels. */
export interface Sighting {
  frame: number;
  box: Box;
  /** The likeliest COCO category here, and its probability. */
  categoryId: number;
  score: number;
}

export interface BoxTrack {
  /** From 0, surest first. */
  id: number;
  /** The likeliest COCO category over the whole track. */
  categoryId: number;
  category: string;
  score: number;
  /** On sampled frames, in order. */
  sightings: Sighting[];
  /** Where the object is surest, largest and least covered: the box to make a mask from. */
  best: Sighting;
}
