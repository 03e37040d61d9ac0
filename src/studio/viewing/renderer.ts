import { type NamedBlob, baseName, toInputFile } from '../../base/files.ts';
import { type Box, fitWithin, type Size, wholeBox } from '../../base/geometry.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import { flatten } from '../../masks/cropped.ts';
import { resizeLabels } from '../../masks/label-map.ts';
import { renderView, usesMatte } from '../../masks/overlay.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import type { ObjectId, RgbaImage } from '../../masks/types.ts';
import { hairArea } from '../../matting/soft-widths.ts';
import type { Solver } from '../../matting/solver.ts';
import { createContext, drawPart, readPixels, toImageData } from '../../media/canvas.ts';
import { decodeBitmap } from '../../media/image.ts';
import { lookKey } from '../../media/look.ts';
import type { StudioFootage } from '../projects/footage.ts';
import type { RenderRequest, ViewStyle } from '../contract.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { settingsOf } from '../settings.ts';
import { trackedMatte } from './cut-outs.ts';
import { applyTone } from './tone.ts';
import { needsWholeFrame, showsMatting, WholeViews } from './whole-views.ts';

const MISSING_GREY = 96;
/** RGBA, over what the hair brush painted. */
const HAIR_TINT = [255, 214, 0, 255];

/** Draws frames with their masks, at the size at which they are shown. */
export class Renderer {
  /** The last frame shown on the main canvas. */
  viewed = 0;
  readonly #masks: MaskStore;
  readonly #clip: () => StudioFootage;
  readonly #queues = { view: new SerialQueue(), thumbnails: new SerialQueue() };
  readonly #newest = new Map<string, RenderRequest>();
  #mainPicture: Promise<unknown> = Promise.resolve();
  #wholeViews: { views: WholeViews; key: string } | undefined;
  #layer: Promise<ImageBitmap | undefined> | undefined;

  constructor(masks: MaskStore, clip: () => StudioFootage) {
    this.#masks = masks;
    this.#clip = clip;
  }

  async render(request: RenderRequest, solver: Solver): Promise<ImageBitmap> {
    const { frame, view, viewer, thumbnail } = request;
    this.#masks.checkFrame(frame);
    if (viewer !== undefined) this.#newest.set(viewer, request);
    const isWanted = () => viewer === undefined || this.#newest.get(viewer) === request;
    const whole = this.#viewsFor(solver);
    // Matting is waited for outside the queue, so that painting and scrubbing carry on.
    if (request.exact && view && showsMatting(view) && !this.#clip().isMissing)
      await whole.matte(frame, view, isWanted);
    const picture = this.#queues[thumbnail ? 'thumbnails' : 'view'].run(async () => {
      if (thumbnail) await this.#mainPicture;
      else this.viewed = frame;
      if (isWanted()) return this.#draw(request, whole);
      throw new DOMException('A newer picture was asked for.', 'AbortError');
    });
    if (!thumbnail) this.#mainPicture = picture.then(ignore, ignore);
    return picture;
  }

  async setLayer(picture: NamedBlob | undefined): Promise<void> {
    const bitmap = picture && (await decodeBitmap(toInputFile(picture)));
    await this.#masks.store.setLayer(picture && { name: baseName(picture.path), blob: picture.blob });
    this.#layer = Promise.resolve(bitmap);
  }

  /** The views cache frames, so they are made again when the footage's levels change. */
  #viewsFor(solver: Solver): WholeViews {
    const key = lookKey(settingsOf(this.#masks.store.project));
    if (this.#wholeViews?.key !== key)
      this.#wholeViews = { key, views: new WholeViews(this.#masks, this.#clip, solver) };
    return this.#wholeViews.views;
  }

  async #draw({ frame, view, thumbnail, tone, ...request }: RenderRequest, whole: WholeViews): Promise<ImageBitmap> {
    const clip = this.#clip();
    const size = { width: Math.ceil(request.size.width), height: Math.ceil(request.size.height) };
    checkClaimedSize('The view', size);
    const part = { crop: request.crop, size };
    const reader = clip.isMissing ? undefined : clip.reader(thumbnail ? 'thumbnails' : 'view');
    const crop = request.crop ?? wholeBox(clip.info);
    const shown = view && !this.#isBare(frame, view) ? view : undefined;
    if (reader && !shown && !tone) return reader.bitmap(frame, part);
    const read = async (wanted: { crop?: Box; size: Size }) =>
      reader ? pixelsOf(await reader.bitmap(frame, wanted)) : greyImage(wanted.size);
    let image: RgbaImage;
    if (shown && needsWholeFrame(shown)) {
      const longer = Math.max(clip.info.width, clip.info.height);
      const wholeSize = fitWithin(clip.info, (longer * size.width) / crop.width);
      const drawn = await whole.draw(frame, shown, wholeSize, (size) => read({ size }));
      const [x, y] = [drawn.width / clip.info.width, drawn.height / clip.info.height];
      const scaled = { x: crop.x * x, y: crop.y * y, width: crop.width * x, height: crop.height * y };
      image = readPixels(drawPart(drawn, { crop: scaled, size }));
      if (tone && shown.mode !== 'matte') applyTone(image, tone);
    } else {
      image = await read(part);
      if (tone) applyTone(image, tone);
      if (shown) image = await this.#compose(frame, shown, image, crop);
    }
    if (shown?.hair) await this.#tintHair(frame, shown.hair, image, crop);
    return createImageBitmap(toImageData(image));
  }

  async #tintHair(frame: number, id: ObjectId, image: RgbaImage, crop: Box): Promise<void> {
    const object = this.#masks.store.project.objects.find((other) => other.id === id);
    if (!object?.band?.hair) return;
    const { data } = resizeLabels(hairArea(await this.#masks.labels(frame, [id]), object), image, crop);
    for (let i = 0; i < data.length; i++) {
      if (data[i]) for (let c = 0; c < 4; c++) image.data[4 * i + c] += (HAIR_TINT[c] - image.data[4 * i + c]) / 4;
    }
  }

  /** Whether the view leaves the frame as it is, so that its pixels need not be read at all. */
  #isBare(frame: number, { mode, opacity, hair }: ViewStyle): boolean {
    if (mode === 'fade' || usesMatte(mode)) return false;
    if (opacity === 0 && !hair && mode !== 'privacy') return true;
    const { entries } = this.#masks.store.frame(frame);
    return !Object.values(entries).some(({ area }) => area > 0);
  }

  async #compose(
    frame: number,
    { mode, opacity, ...view }: ViewStyle,
    image: RgbaImage,
    crop: Box,
  ): Promise<RgbaImage> {
    const objects = this.#masks.store.project.objects.filter(({ id, hidden }) => view.only?.includes(id) ?? !hidden);
    const shown = objects.map(({ id }) => id);
    const masks = await this.#masks.read(frame, shown);
    const targets = shown.filter((id) => view.targets?.includes(id) ?? true);
    const matte = usesMatte(mode) ? resizeLabels(trackedMatte(masks, targets), image, crop) : undefined;
    const scale = image.width / crop.width;
    const edges = view.edges && { grow: view.edges.grow * scale, feather: view.edges.feather * scale };
    const layer = mode === 'layered' ? await this.#layerPixels(image, crop) : undefined;
    const labels = resizeLabels(flatten(masks.masks, masks), image, crop);
    return renderView(image, labels, { mode, objects, showsAll: true, opacity, targets, matte, layer, edges });
  }

  /** The layer is stretched to the frame. */
  async #layerPixels(size: Size, crop: Box): Promise<RgbaImage | undefined> {
    const { store } = this.#masks;
    this.#layer ??= store.layer().then((blob) => blob && decodeBitmap(toInputFile({ path: 'The layer', blob })));
    const layer = await this.#layer;
    if (!layer) return undefined;
    const [x, y] = [layer.width / store.project.width, layer.height / store.project.height];
    const context = createContext(size);
    context.drawImage(layer, crop.x * x, crop.y * y, crop.width * x, crop.height * y, 0, 0, size.width, size.height);
    return readPixels(context);
  }
}

/** A reader's own `pixels` are exact, for networks. The browser's scaling is quicker, and matches the bare frame. */
function pixelsOf(bitmap: ImageBitmap): RgbaImage {
  const context = createContext(bitmap);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return readPixels(context);
}

function greyImage({ width, height }: Size): RgbaImage {
  const data = new Uint8ClampedArray(width * height * 4).fill(MISSING_GREY);
  for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255;
  return { width, height, data };
}

function ignore(): void {}
