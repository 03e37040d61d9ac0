import { StreamTarget } from 'mediabunny';
import { MaskreelError } from '../../base/errors.ts';

/**
 * Holds a video while it is made. Editors want a file with an index, whose start is written last, and an export's sink
 * cannot seek. So it is gathered in a blob, which the browser moves to disk as it grows.
 */
export class Spool {
  #file = new Blob();

  readonly target = new StreamTarget(
    new WritableStream<{ data: Uint8Array<ArrayBuffer>; position: number }>({
      write: ({ data, position }) => this.#write(data, position),
    }),
    { chunked: true },
  );

  get file(): Blob {
    return this.#file;
  }

  async #write(data: Uint8Array<ArrayBuffer>, position: number): Promise<void> {
    const gap = new Uint8Array(Math.max(0, position - this.#file.size));
    this.#file = new Blob([this.#file.slice(0, position), gap, data, this.#file.slice(position + data.length)]);
    // A blob for which there was no room is made all the same, and only fails to be read.
    try {
      await this.#file.slice(-1).arrayBuffer();
    } catch (cause) {
      const message = 'The browser has no room for so long a video. Export a shorter range, or pictures.';
      throw new MaskreelError('quota', message, { cause });
    }
  }
}
