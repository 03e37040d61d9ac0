/** What the tracking and clicking loops know of networks. */
import type { Box, Point, Size } from '../base/geometry.ts';
import type { Plane, RgbaImage } from '../masks/types.ts';
import type { Tensor, Tensors } from '../runtime/tensor.ts';

export type Quality = 'fast' | 'balanced' | 'best';

/** Reads one of the files that ship with the app, by its name in `models/`. */
export type Assets = (name: string) => Promise<Uint8Array>;

export interface MemorySettings {
  /** How many memory elements each query position reads. */
  topK: number;
  /** r: a frame enters working memory every so many steps. */
  memoryEvery: number;
  /** T_min: the frames left in working memory after consolidation. */
  minWorkingFrames: number;
  /** T_max: the frames at which working memory is consolidated. */
  maxWorkingFrames: number;
  /** P: the prototypes made by one consolidation. With 0, old working frames are dropped instead. */
  prototypes: number;
  /** L_max: the elements that long-term memory may hold. */
  maxLongTermElements: number;
}

/** A frame as a tracker sees it. It knows no object. Rows are grid positions in raster order. */
export interface FrameFeatures extends Tensors {
  /** [hw, C] */
  key: Tensor;
}

/**
 * One read's memory, as flat lists of N elements: references (whole frames), then long-term prototypes, then
 * working frames (whole, oldest first).
 */
export interface KeyValueBank {
  /** [N, C] */
  keys: Tensor;
  /** [N, 1], if frames have a feature called `shrinkage`. */
  shrinkage?: Tensor;
  /** For each object, [N, V]. */
  values: Tensor[];
  /** For each object, the sum of its references' summaries, if the tracker makes any. */
  summaries?: Tensor[];
  referenceElements: number;
  longTermElements: number;
}

/** One object's recurrent state: XMem's sensory memory, the previous mask, running sums. Opaque to the loop. */
export type RecurrentState = Tensors;

export interface EncodedValue {
  /** [hw, V] */
  value: Tensor;
  /** Statistics of this frame that add up over references. */
  summary?: Tensor;
  /** The state after a deep update. */
  state: RecurrentState;
}

export interface Decoded {
  /** Over the whole mask canvas, or in whatever form the tracker's own `aggregate` takes. */
  logits: Plane;
  state: RecurrentState;
  /** The expected IoU of the mask, 0 to 1, if the tracker estimates it. */
  quality?: number;
}

/**
 * A tracker's graphs, built for one frame size. Lists have one item for each object. Arguments stay the
 * caller's; every tensor in a result is the caller's to release, so `retain()` one that is passed through.
 */
export interface TrackerGraphs {
  /** The size at which frames are given. */
  readonly imageSize: Size;
  /** The key grid: h rows and w columns. */
  readonly grid: Size;
  /** The canvas on which masks are given and returned, and the part of it that is picture and not padding. */
  readonly canvas: Size;
  readonly picture: Box;
  /**
   * The costly step, whose result is cached. With features called `shrinkage` [hw, 1] and `selection` [hw, C],
   * consolidation and suggestions use them.
   */
  encodeKey(image: RgbaImage): Promise<FrameFeatures>;
  /** Cheaper, for a network that can: it looks only at these cells of the grid, and takes the rest from `before`. */
  encodeCells?(image: RgbaImage, cells: Int32Array, before: FrameFeatures): Promise<FrameFeatures>;
  /** Adds the features that are cheaper to compute again than to keep. Returns only those. */
  expand?(cached: FrameFeatures): Promise<Tensors>;
  /**
   * `masks` are probabilities on the canvas. An object has no state before its first mask. `isReference` says, for
   * each object, whether the frame is among its references, whose summaries the bank already holds.
   */
  encodeValue(
    frame: FrameFeatures,
    masks: Plane[],
    states: (RecurrentState | undefined)[],
    isReference?: boolean[],
  ): Promise<EncodedValue[]>;
  /** `usage` [N] is the affinity that each element received, summed over the query. */
  readMemory(
    frame: FrameFeatures,
    bank: KeyValueBank,
    states: RecurrentState[],
    topK: number,
  ): Promise<{ readouts: Tensors[]; usage: Tensor }>;
  /** `memoryFrame` says that `encodeValue` will follow on this frame, with the states returned here. */
  decode(frame: FrameFeatures, readouts: Tensors[], states: RecurrentState[], memoryFrame: boolean): Promise<Decoded[]>;
  /** Replaces soft aggregation: from the objects' logits to canvas probabilities, background first. */
  aggregate?(logits: Plane[]): Plane[];
  /** Readies an object's logits for enlargement. Memory does not see the result. */
  sharpen?(logits: Plane): Plane;
  /** Brings a state up to date with the aggregated mask of a frame that is no memory frame. */
  carry?(frame: FrameFeatures, masks: Plane[], states: RecurrentState[]): Promise<RecurrentState[]>;
  dispose(): Promise<void>;
}

export interface Tracker {
  readonly name: string;
  readonly defaults: MemorySettings;
  /** Multiplies the negative squared distance of keys when prototypes are formed. 1/√C if not given. */
  readonly similarityScale?: number;
  /** `scale` multiplies the tracker's usual working size. */
  build(source: Size, scale?: number): Promise<TrackerGraphs>;
}

/** The readings of a first click, smallest first. */
export const EXTENTS = ['part', 'object', 'whole'] as const;
export type Extent = (typeof EXTENTS)[number];

/** In pixels of the picture; a click on pixel (column c, row r) is at (c + 0.5, r + 0.5). */
export type Prompt = (
  | { kind: 'click'; at: Point; positive: boolean; /** The likeliest, if not given. */ extent?: Extent }
  | { kind: 'scribble'; points: Point[]; positive: boolean }
  | { kind: 'box'; box: Box }
) & {
  /** Lets an object that is new on the frame lie over the other objects that it overlaps. */
  take?: boolean;
  /** Makes what it selects a further part of the mask, which stays as it is. */
  add?: boolean;
};

export interface ClickSettings {
  /** A pixel belongs to the object above this probability. */
  threshold: number;
  zoomIn: boolean;
  /** Zoom-in starts once there are more clicks than this; −1 also scales the first, whole view. */
  skipClicks: number;
  /** The side that a crop is scaled to, in pixels. */
  targetSize: number;
  /** The crop is the object's box enlarged by this. */
  expansion: number;
  /** Averages with the prediction for the mirror image. */
  mirror: boolean;
  /** The least side of a crop, in pixels of the picture. 200 if not given. */
  smallestCrop?: number;
  /** RITM and f-BRS shrink what they see to this longer side. */
  longestSide?: number;
  /** RITM and f-BRS: about how many times L-BFGS may evaluate the loss for one click. With 0, f-BRS-B is off. */
  refinementSteps?: number;
  /** While refining, only so many clicks reach the network's input. Later ones act through the loss alone. */
  networkClicks?: number;
}

/** What a network hands from one prompt to the next, whatever the crop. Replace an entry; undo needs the old one. */
export interface Carried {
  /** f-BRS's scales and biases. */
  adjustment?: Float32Array;
  /** SAM's last logits, and the view that they belong to. */
  last?: { view: object; logits: Plane };
  /** Whether the interaction began from a stored mask. */
  fromStored?: boolean;
  /** How a first click was read. */
  extent?: Extent;
}

/** A click network looking at one crop of one picture. What depends on no prompt is computed once. */
export interface ClickView {
  /** `previous` and the result are probabilities with the crop's size. Prompts are relative to the crop, oldest first. */
  predict(prompts: Prompt[], previous: Plane, carried?: Carried): Promise<Plane>;
  /** The logits that a first click would give, over the whole crop, if that is quick enough to follow a pointer. */
  preview?(at: Point): Promise<Plane>;
  /** The image embedding over the whole crop, if it knows no prompt: `width` × `height` rows of `channels`. */
  embedding?(): Promise<Plane & { channels: number }>;
  /** Each mask that some prompts may mean, as logits over the whole crop, with the IoU that is expected of it. */
  readings?(prompts: Prompt[]): Promise<{ logits: Plane; iou: number }[]>;
  dispose(): void;
}

export interface ClickNetwork {
  readonly name: string;
  readonly defaults: ClickSettings;
  readonly prompts: readonly Prompt['kind'][];
  /**
   * Whether prompts correct the mask where they point and leave the rest alone. If not, each prediction replaces
   * the mask and zoom-in is RITM's to the pixel, as published networks expect.
   */
  readonly corrects?: boolean;
  /** Whether `previous` is always the mask from before the first prompt, as for S2M, and not the latest result. */
  readonly startsOver?: boolean;
  /** Whether a look at the whole picture is costly, is kept for that picture, and has a `preview`. */
  readonly previews?: boolean;
  /** Whether an object of this size is worth a closer look. Every one is, if not given. */
  zoomsOn?(object: Size, picture: Size): boolean;
  /** `crop` comes unscaled; `zoomed` says whether zoom-in asks for it to be scaled to the target size. */
  look(crop: RgbaImage, zoomed: boolean, settings: ClickSettings): Promise<ClickView>;
  dispose(): Promise<void>;
}

/** What a checkpoint turned out to be. Plain data. */
export interface ModelDescription {
  /** Such as "XMem" or "RITM HRNet-18". */
  network: string;
  role: 'tracker' | 'clicks' | 'scribbles' | 'detector';
}

/** Such a tracker takes clicks too, and has qualities. */
export const describesSam = ({ network }: Pick<ModelDescription, 'network'>): boolean => network.startsWith('SAM');
