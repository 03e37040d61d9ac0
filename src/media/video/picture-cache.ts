import { LRUCache } from 'lru-cache';
import { scaledToDevice } from '../../base/device.ts';
import type { Picture } from './picture.ts';

const MAX_BYTES = scaledToDevice(192 * 2 ** 20);
const MAX_PICTURES = 128;

/** Capped, so that two pictures fit however large they are. */
const weightOf = ({ data }: Picture): number => Math.min(data.byteLength, Math.floor(MAX_BYTES / 2));

/** The pictures that a video's readers decoded last. They share it, so watching a propagation decodes nothing twice. */
export class PictureCache {
  /** How many frames to keep from one pass over a group when reading backwards. It leaves room for other readers. */
  chunkLength = 1;
  readonly #pictures: LRUCache<number, Picture>;

  constructor(max = MAX_PICTURES) {
    this.#pictures = new LRUCache({ max, maxSize: MAX_BYTES, sizeCalculation: weightOf });
  }

  get(index: number): Picture | undefined {
    return this.#pictures.peek(index);
  }

  set(index: number, picture: Picture): void {
    this.chunkLength = Math.floor(0.75 * Math.min(this.#pictures.max, Math.floor(MAX_BYTES / weightOf(picture))));
    this.#pictures.set(index, picture);
  }

  clear(): void {
    this.#pictures.clear();
  }
}
