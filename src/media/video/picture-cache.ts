import { scaledToDevice } from '../../base/device.ts';
import type { Picture } from './picture.ts';

const MAX_BYTES = scaledToDevice(192 * 2 ** 20);
const MAX_PICTURES = 128;

/** The pictures that a video's readers used last. They share it, so watching a propagation decodes nothing twice. */
export class PictureCache {
  readonly #pictures = new Map<number, Picture>();
  readonly #mostPictures: number;
  #capacity = 2;

  constructor(mostPictures = MAX_PICTURES) {
    this.#mostPictures = mostPictures;
  }

  /** How many frames to keep from one pass over a group when reading backwards. It leaves room for other readers. */
  get chunkLength(): number {
    return Math.floor(this.#capacity * 0.75);
  }

  get(index: number): Picture | undefined {
    return this.#pictures.get(index);
  }

  set(index: number, picture: Picture): void {
    this.#capacity = Math.max(2, Math.min(this.#mostPictures, Math.floor(MAX_BYTES / picture.data.byteLength)));
    this.#pictures.delete(index);
    this.#pictures.set(index, picture);
    for (const oldest of this.#pictures.keys()) {
      if (this.#pictures.size <= this.#capacity) break;
      this.#pictures.delete(oldest);
    }
  }

  clear(): void {
    this.#pictures.clear();
  }
}
