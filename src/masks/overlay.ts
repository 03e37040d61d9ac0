import { sameSize, widenBox } from '../base/geometry.ts';
import { splitLabels, uncrop } from './cropped.ts';
import { matteOf, remapLabels, valuesOf } from './label-map.ts';
import { applyEdges, hasEdges, edgeReachOf } from './morphology.ts';
import { brighten } from './palette.ts';
import type { EdgeSettings, LabelMap, Matte, ObjectId, ObjectInfo, RgbaImage, ViewMode } from './types.ts';

/** All pictures here have the image's size, and `edges` is in its pixels. */
interface ViewOptions {
  mode: ViewMode;
  /** The objects to show. Other ids count as background. */
  objects: readonly Pick<ObjectInfo, 'id' | 'colour'>[];
  /** Set if the labels hold no others, which spares a pass over them. */
  showsAll?: boolean;
  /** Of the objects' colours, 0 to 1, where 0.5 (the default) is the usual strength of each mode. */
  opacity?: number;
  /** What `popup`, `layered`, `matte` and `cutout` keep: all of `objects` by default. */
  targets?: readonly ObjectId[];
  /** The targets with soft edges (see `sumMattes`), to use in place of their labels. */
  matte?: Matte;
  /** What `layered` puts between the targets and the rest. Without it, that mode is `davis`. */
  layer?: RgbaImage;
  edges?: EdgeSettings;
}

const FADED_BACKGROUND = 0.6;

/** Whether a mode shows the targets' matte, and so gains from soft edges. */
export function usesMatte(mode: ViewMode): boolean {
  return mode === 'popup' || mode === 'layered' || mode === 'matte' || mode === 'cutout';
}

/** A new picture. Only `cutout` has transparency. */
export function renderView(image: RgbaImage, labels: LabelMap, options: ViewOptions): RgbaImage {
  const { mode, objects, opacity = 0.5, layer, edges } = options;
  for (const other of [labels, options.matte, layer]) {
    if (other && !sameSize(other, image)) throw new RangeError('A view needs pictures of one size.');
  }
  const result = { width: image.width, height: image.height, data: image.data.slice() };
  const pixels = result.data;
  const edged = (matte: Matte): Uint8Array => (hasEdges(edges) ? applyEdges(matte, edges) : matte).data;
  const targets = (): Uint8Array =>
    edged(options.matte ?? matteOf(labels, options.targets ?? objects.map(({ id }) => id)));

  if (mode === 'popup') greyOutside(pixels, targets());
  else if (mode === 'matte') showMatte(pixels, targets());
  else if (mode === 'cutout') setAlpha(pixels, targets());
  else if (mode === 'layered' && layer) layerBehind(pixels, targets(), layer.data);
  else {
    const values = valuesOf(labels);
    const colours = new Uint8Array(values * 3);
    const shown = labels.data instanceof Uint16Array ? new Uint16Array(values) : new Uint8Array(values);
    for (const { id, colour } of objects) {
      if (id >= values) continue;
      colours.set(brighten(colour), id * 3);
      shown[id] = id;
    }
    let visible = options.showsAll ? labels : remapLabels(labels, shown);
    let coverage: Uint8Array | undefined;
    if (hasEdges(edges)) ({ visible, coverage } = spreadLabels(visible, edges));
    if (mode === 'outline') drawOutlines(pixels, visible, colours, Math.min(1, 2 * opacity));
    else tint(pixels, visible.data, coverage, colours, mode === 'light' ? opacity / 5 : opacity);
    if (mode === 'fade') dimBackground(pixels, visible.data);
  }
  return result;
}

/** The union of several objects' mattes, which must be at least one. */
export function sumMattes([first, ...others]: readonly Matte[]): Matte {
  const sum = first.data.slice();
  for (const { data } of others) for (let i = 0; i < sum.length; i++) sum[i] = Math.min(255, sum[i] + data[i]);
  return { width: first.width, height: first.height, data: sum };
}

/** Applies edges to each object. A pixel goes to the object that covers it most, and on a tie stays with its own. */
function spreadLabels(labels: LabelMap, edges: EdgeSettings): { visible: LabelMap; coverage: Uint8Array } {
  const data = labels.data.slice().fill(0);
  const coverage = new Uint8Array(data.length);
  for (const [id, mask] of splitLabels(labels)) {
    const box = widenBox(mask.box, edgeReachOf(edges), labels);
    const matte = applyEdges(uncrop(mask, box), edges).data;
    for (let y = 0, own = 0; y < box.height; y++) {
      for (let x = 0, i = (box.y + y) * labels.width + box.x; x < box.width; x++, i++, own++) {
        if (matte[own] === 0 || matte[own] < coverage[i] + Number(labels.data[i] !== id)) continue;
        coverage[i] = matte[own];
        data[i] = id;
      }
    }
  }
  return { visible: { ...labels, data }, coverage };
}

function blend(pixels: Uint8ClampedArray, at: number, source: ArrayLike<number>, from: number, share: number): void {
  pixels[at] += (source[from] - pixels[at]) * share;
  pixels[at + 1] += (source[from + 1] - pixels[at + 1]) * share;
  pixels[at + 2] += (source[from + 2] - pixels[at + 2]) * share;
}

function tint(
  pixels: Uint8ClampedArray,
  ids: LabelMap['data'],
  coverage: Uint8Array | undefined,
  colours: Uint8Array,
  share: number,
): void {
  // A pixel is one word here, and red and blue are blended at once: a crowd may cover the whole picture.
  const words = new Uint32Array(pixels.buffer, pixels.byteOffset, ids.length);
  const full = Math.round(256 * share);
  for (let i = 0; i < ids.length; i++) {
    const at = 3 * ids[i];
    if (at === 0) continue;
    const weight = coverage ? Math.round((full * coverage[i]) / 255) : full;
    const word = words[i];
    const redBlue = Math.imul(word & 0xff00ff, 256 - weight) + Math.imul(colours[at] | (colours[at + 2] << 16), weight);
    const green = ((word >> 8) & 255) * (256 - weight) + colours[at + 1] * weight;
    words[i] = (word & 0xff000000) | (((redBlue + 0x800080) >>> 8) & 0xff00ff) | ((green + 128) & 0xff00);
  }
}

function dimBackground(pixels: Uint8ClampedArray, ids: LabelMap['data']): void {
  const dimmed = Uint8Array.from({ length: 256 }, (_, value) => value * FADED_BACKGROUND);
  for (let i = 0, at = 0; i < ids.length; i++, at += 4) {
    if (ids[i]) continue;
    pixels[at] = dimmed[pixels[at]];
    pixels[at + 1] = dimmed[pixels[at + 1]];
    pixels[at + 2] = dimmed[pixels[at + 2]];
  }
}

/** Just inside each object, thicker on larger pictures. */
function drawOutlines(pixels: Uint8ClampedArray, labels: LabelMap, colours: Uint8Array, share: number): void {
  const { width, height, data } = labels;
  const thickness = Math.max(1, Math.round(Math.max(width, height) / 600));
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const id = data[i];
      if (!id) continue;
      for (let step = 1; step <= thickness; step++) {
        const onEdge =
          (x >= step && data[i - step] !== id) ||
          (x + step < width && data[i + step] !== id) ||
          (y >= step && data[i - step * width] !== id) ||
          (y + step < height && data[i + step * width] !== id);
        if (!onEdge) continue;
        blend(pixels, i * 4, colours, id * 3, share);
        break;
      }
    }
  }
}

function greyOutside(pixels: Uint8ClampedArray, matte: Uint8Array): void {
  for (let i = 0, at = 0; i < matte.length; i++, at += 4) {
    if (matte[i] === 255) continue;
    const grey = ((30 * pixels[at] + 59 * pixels[at + 1] + 11 * pixels[at + 2]) / 100) | 0;
    if (matte[i] === 0) pixels[at] = pixels[at + 1] = pixels[at + 2] = grey;
    else for (let c = at; c < at + 3; c++) pixels[c] = grey + ((pixels[c] - grey) * matte[i]) / 255;
  }
}

function layerBehind(pixels: Uint8ClampedArray, matte: Uint8Array, layer: Uint8ClampedArray): void {
  for (let i = 0, at = 0; i < matte.length; i++, at += 4) {
    const share = (255 - matte[i]) * layer[at + 3];
    if (share) blend(pixels, at, layer, at, share / (255 * 255));
  }
}

function showMatte(pixels: Uint8ClampedArray, matte: Uint8Array): void {
  for (let i = 0, at = 0; i < matte.length; i++, at += 4) {
    pixels[at] = pixels[at + 1] = pixels[at + 2] = matte[i];
    pixels[at + 3] = 255;
  }
}

function setAlpha(pixels: Uint8ClampedArray, matte: Uint8Array): void {
  for (let i = 0; i < matte.length; i++) pixels[i * 4 + 3] = (pixels[i * 4 + 3] * matte[i]) / 255;
}
