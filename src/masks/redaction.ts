/** Hides parts of a frame. */
import { type Box, type Size, unionOf, widenBox } from '../base/geometry.ts';
import { weightedBlur } from './backdrops.ts';
import { pictureOf } from './cropped.ts';
import { inpaint } from './inpaint.ts';
import { emptyLabels, pasteLabels } from './label-map.ts';
import { applyEdges } from './morphology.ts';
import { cropImage, resizeImage } from './resample.ts';
import type { CroppedMask, Matte, Redaction, RgbaImage } from './types.ts';

/** One thing to hide. */
export interface RedactedRegion {
  /** In whole pixels, within the frame. */
  box: Box;
  /** A matte of the box's size. Without it, the whole box is hidden. */
  mask?: Matte;
}

/** A mask may fall short, and subsampled chroma and scaling carry an object's colours a few pixels beyond it. */
const LEAST_MARGIN = 4;
const MARGINS_ALONG_FRAME = 160;
/** Blur and Pixelate keep this many cells along an object, at most. A face needs about ten to be recognised. */
const CELLS_ALONG_OBJECT = 4;
/** In source pixels, so that a cell takes in several characters of small text. */
const LEAST_CELL = 32;
/** A cell's colour is rounded to this, since its exact mean would tell one character from another. */
const COLOUR_STEP = 12;

export function patchesOf(masks: Iterable<CroppedMask>): RedactedRegion[] {
  return [...masks].map((mask) => ({ box: mask.box, mask: pictureOf(mask) }));
}

/**
 * Hides each patch, and a margin around it. With `fill` and `solid`, the result does not depend on what is hidden.
 * `scale` is the image's size over the source's.
 */
export function redact(
  image: RgbaImage,
  patches: readonly RedactedRegion[],
  redaction: Redaction,
  scale = 1,
): RgbaImage {
  if (patches.length === 0) return image;
  const result = { width: image.width, height: image.height, data: image.data.slice() };
  const margin = Math.ceil(Math.max(LEAST_MARGIN * scale, longerSide(image) / MARGINS_ALONG_FRAME));
  const grown = patches.map((patch) => withMargin(patch, margin, image));
  if (redaction === 'fill') {
    const hidden = emptyLabels(image);
    for (const patch of grown) eachPixel(patch, (x, y) => (hidden.data[y * image.width + x] = 255));
    inpaint(result, hidden, widenBox(unionOf(grown.map(({ box }) => box)), margin, image));
  } else if (redaction === 'solid') {
    for (const patch of grown) {
      eachPixel(patch, (x, y) => result.data.fill(0, 4 * (y * image.width + x), 4 * (y * image.width + x) + 3));
    }
  } else {
    // The largest goes first, so that the finer cells of a small neighbour show nothing of it.
    grown.sort((a, b) => longerSide(b.box) - longerSide(a.box));
    for (const patch of grown) coarsen(result, patch, redaction, scale);
  }
  return result;
}

function longerSide({ width, height }: Size): number {
  return Math.max(width, height);
}

function withMargin(patch: RedactedRegion, margin: number, frame: Size): RedactedRegion {
  const box = widenBox(patch.box, margin, frame);
  if (!patch.mask) return { box };
  const mask = emptyLabels(box);
  pasteLabels(mask, patch.mask, { ...patch.box, x: patch.box.x - box.x, y: patch.box.y - box.y });
  return { box, mask: applyEdges(mask, { grow: margin, feather: 0 }) };
}

function eachPixel({ box, mask }: RedactedRegion, visit: (x: number, y: number) => unknown): void {
  for (let y = 0, i = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++, i++) if (!mask || mask.data[i]) visit(box.x + x, box.y + y);
  }
}

/** The grid is fixed to the frame and its cells only double, since a grid that moves gives away more of what is under it. */
function coarsen(image: RgbaImage, patch: RedactedRegion, redaction: 'blur' | 'pixelate', scale: number): void {
  const wanted = Math.max(LEAST_CELL, longerSide(patch.box) / scale / CELLS_ALONG_OBJECT);
  const cell = Math.max(1, Math.round(scale * 2 ** Math.ceil(Math.log2(wanted))));
  const { box } = patch;
  const [left, top] = [box.x - (box.x % cell), box.y - (box.y % cell)];
  const [width, height] = [Math.ceil((box.x + box.width - left) / cell), Math.ceil((box.y + box.height - top) / cell)];
  const cells = { width, height, data: new Uint8ClampedArray(4 * width * height) };
  for (let index = 0; index < width * height; index++) {
    // At the frame's border a cell moves inwards, where a sliver would keep detail.
    const size = { width: Math.min(cell, image.width), height: Math.min(cell, image.height) };
    const x = Math.min(left + (index % width) * cell, image.width - size.width);
    const y = Math.min(top + Math.floor(index / width) * cell, image.height - size.height);
    const mean = resizeImage(cropImage(image, { x, y, ...size }), { width: 1, height: 1 }).data;
    for (let c = 0; c < 3; c++) cells.data[4 * index + c] = COLOUR_STEP * Math.round(mean[c] / COLOUR_STEP);
  }
  const size = { width: width * cell, height: height * cell };
  const coarse =
    redaction === 'pixelate'
      ? resizeImage(cells, size, 'nearest')
      : resizeImage(weightedBlur(cells, new Float32Array(width * height).fill(1), 1), size, 'bilinear');
  eachPixel(patch, (x, y) => {
    const [to, from] = [4 * (y * image.width + x), 4 * ((y - top) * size.width + x - left)];
    for (let c = 0; c < 3; c++) image.data[to + c] = coarse.data[from + c];
  });
}
