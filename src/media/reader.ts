import { type Box, sameSize, type Size, wholeBox } from '../base/geometry.ts';
import { SerialQueue } from '../base/serial-queue.ts';
import { cropImage, resizeImage } from '../masks/resample.ts';
import type { RgbaImage } from '../masks/types.ts';
import { drawPart, readPixels, toImageData, wantsWhole } from './canvas.ts';
import type { FrameReader, FrameRequest } from './contract.ts';

/** Whole frames as shown. `read` is called one at a time. */
interface FrameSource {
  read(index: number): Promise<RgbaImage>;
  close(): void;
}

export function closedError(): Error {
  return new DOMException('The footage was closed.', 'AbortError');
}

/** Adds cropping, scaling and queueing to a source, and keeps its last frame for redraws. */
export class Reader implements FrameReader {
  readonly #source: FrameSource;
  readonly #frameCount: number;
  readonly #queue = new SerialQueue();
  readonly #look?: () => unknown;
  #last?: { index: number; image: RgbaImage; look: string | undefined };
  #closed = false;

  /** The frame that is kept is read again once `look`, which is plain data, changes. */
  constructor(source: FrameSource, frameCount: number, look?: () => unknown) {
    this.#look = look;
    this.#source = source;
    this.#frameCount = frameCount;
  }

  async bitmap(index: number, request: FrameRequest = {}): Promise<ImageBitmap> {
    const image = await this.#whole(index);
    if (wantsWhole(image, request)) return createImageBitmap(toImageData(image));
    return drawPart(image, request).canvas.transferToImageBitmap();
  }

  async pixels(index: number, request: FrameRequest = {}): Promise<RgbaImage> {
    const image = await this.#whole(index);
    if (wantsWhole(image, request)) return { ...image, data: image.data.slice() };
    const { crop = wholeBox(image), size = crop } = request;
    if (!isOnGrid(crop, image)) return readPixels(drawPart(image, request));
    const part = sameSize(crop, image) ? image : cropImage(image, crop);
    return sameSize(part, size) ? part : resizeImage(part, size);
  }

  close(): void {
    this.#closed = true;
    this.#last = undefined;
    this.#source.close();
  }

  #whole(index: number): Promise<RgbaImage> {
    return this.#queue.run(async () => {
      if (this.#closed) throw closedError();
      if (!Number.isInteger(index) || index < 0 || index >= this.#frameCount) {
        throw new RangeError(`There is no frame ${index}: the footage has frames 0 to ${this.#frameCount - 1}.`);
      }
      const look = JSON.stringify(this.#look?.());
      if (this.#last?.index !== index || this.#last.look !== look) {
        this.#last = { index, look, image: await this.#source.read(index) };
      }
      return this.#last.image;
    });
  }
}

/** Whether the box is made of whole pixels of the frame. */
function isOnGrid({ x, y, width, height }: Box, frame: Size): boolean {
  const isInside = x >= 0 && y >= 0 && x + width <= frame.width && y + height <= frame.height;
  return isInside && [x, y, width, height].every(Number.isInteger);
}
