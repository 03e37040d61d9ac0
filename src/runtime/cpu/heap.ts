/** A cache line, so that no two threads write to one. */
const ALIGNMENT = 64;

/** Hands out addresses, lowest first. It touches no memory. */
export class Heap {
  /** The highest address ever in use. */
  peak = 0;
  /** In address order. */
  readonly #blocks: { start: number; end: number }[] = [];

  allocate(bytes: number): number {
    const length = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    let place = 0;
    let start = 0;
    while (place < this.#blocks.length && this.#blocks[place].start < start + length) start = this.#blocks[place++].end;
    this.#blocks.splice(place, 0, { start, end: start + length });
    this.peak = Math.max(this.peak, start + length);
    return start;
  }

  /** Lowers the peak to what is in use now. */
  forgetPeak(): void {
    this.peak = this.#blocks.at(-1)?.end ?? 0;
  }

  free(address: number): void {
    const place = this.#blocks.findIndex(({ start }) => start === address);
    if (place < 0) throw new Error(`Nothing is allocated at ${address}.`);
    this.#blocks.splice(place, 1);
  }
}
