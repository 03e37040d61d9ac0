/** Each read of a blob is a slow round trip, so small reads that lie near each other share one. */

const SMALL_WINDOW = 2 ** 14;
const LARGE_WINDOW = 2 ** 20;
/** A read that begins at most this far past a window is taken for the next step of a walk through the file. */
const STEP = 2 ** 17;
/** A file's directory and its data may lie far apart. */
const KEPT_WINDOWS = 4;

interface Window {
  start: number;
  end: number;
  bytes: Promise<ArrayBuffer>;
}

export class BlobWindows {
  readonly blob: Blob;
  /** The newest first. */
  #windows: Window[] = [];

  constructor(blob: Blob) {
    this.blob = blob;
  }

  /** Shorter than `length` at the end of the file. The bytes are shared, and not to be changed. */
  async read(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    const end = Math.min(offset + length, this.blob.size);
    if (!(offset >= 0 && end > offset)) return new Uint8Array();
    if (length >= LARGE_WINDOW) return new Uint8Array(await this.blob.slice(offset, end).arrayBuffer());
    const window = await this.around(offset, length);
    return new Uint8Array(window.view.buffer, offset - window.start, end - offset);
  }

  /** All that was read along with these bytes, for a walk whose steps are too many to await each. */
  async around(offset: number, length: number): Promise<{ start: number; view: DataView<ArrayBuffer> }> {
    const end = Math.min(offset + length, this.blob.size);
    const window = this.#windows.find((kept) => kept.start <= offset && end <= kept.end) ?? this.#open(offset, end);
    return { start: window.start, view: new DataView(await window.bytes) };
  }

  async view(offset: number, length: number): Promise<DataView> {
    const bytes = await this.read(offset, length);
    return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  #open(start: number, least: number): Window {
    const isWalk = this.#windows.some((kept) => start >= kept.start && start <= kept.end + STEP);
    const end = Math.min(this.blob.size, Math.max(least, start + (isWalk ? LARGE_WINDOW : SMALL_WINDOW)));
    const window = { start, end, bytes: this.blob.slice(start, end).arrayBuffer() };
    this.#windows = [window, ...this.#windows.slice(0, KEPT_WINDOWS - 1)];
    window.bytes.catch(() => (this.#windows = []));
    return window;
  }
}
