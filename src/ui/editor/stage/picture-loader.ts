import type { RenderRequest } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { attempt } from '../../state/problems.ts';

/** Gets the bitmap, or nothing if rendering failed. It then owns the bitmap. */
type Receiver = (bitmap: ImageBitmap | undefined) => void;

/** Fetches what must appear together with the picture. If it fails, the picture comes alone. */
type Companion = () => Promise<unknown>;

/** Renders one picture at a time. A request that is still waiting gives way to a newer one, so scrubbing never queues. */
export class PictureLoader {
  readonly #studio: Studio;
  #waiting: { request: RenderRequest; receive: Receiver; companion?: Companion } | undefined;
  #busy = false;
  #closed = false;

  constructor(studio: Studio) {
    this.#studio = studio;
  }

  load(request: RenderRequest, receive: Receiver, companion?: Companion): void {
    this.#waiting = { request, receive, companion };
    if (!this.#busy) void this.#drain();
  }

  /** What is on its way is dropped, and so is its failure: the project may have closed under it. */
  close(): void {
    this.#closed = true;
  }

  async #drain(): Promise<void> {
    this.#busy = true;
    while (this.#waiting && !this.#closed) {
      const { request, receive, companion } = this.#waiting;
      this.#waiting = undefined;
      const rendering = this.#studio.render(request);
      await Promise.allSettled([rendering, companion?.()]);
      if (this.#closed) rendering.then((bitmap) => bitmap.close()).catch(() => {});
      else receive(await attempt(rendering));
    }
    this.#busy = false;
  }
}
