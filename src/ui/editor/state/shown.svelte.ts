import type { Box } from '../../../base/geometry.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { Viewport } from './viewport.svelte.ts';

/** How the source lies on the stage: the part in view, and the CSS pixels for each source pixel. */
export interface StagePlacing {
  window: Box;
  scale: number;
}

interface Visit {
  frame: number;
  /** The viewport's latest while the playhead was on this frame. */
  placing: StagePlacing;
}

/**
 * What is on the stage now. A picture arrives some time after the playhead has moved, and the viewport may have moved
 * with the playhead. So each picture keeps its own frame's window until the next one takes its place.
 */
export class Shown implements StagePlacing {
  readonly #viewport: StagePlacing;
  readonly #playhead: Pick<Playhead, 'frame'>;
  #latest: Visit | undefined;
  #visit = $state.raw<Visit>();

  constructor(viewport: Pick<Viewport, 'window' | 'scale'>, playhead: Pick<Playhead, 'frame'>) {
    this.#viewport = viewport;
    this.#playhead = playhead;
    $effect(() => void this.#note());
  }

  /** None before the first picture. */
  get frame(): number | undefined {
    return this.#visit?.frame;
  }

  /** Whether the picture is the playhead's. */
  get isCurrent(): boolean {
    return this.frame === this.#playhead.frame;
  }

  get window(): Box {
    return this.#placing.window;
  }

  get scale(): number {
    return this.#placing.scale;
  }

  /** Call it on asking for the playhead's picture, and its result once that is shown. */
  expect(): () => void {
    const visit = this.#note();
    return () => (this.#visit = visit);
  }

  get #placing(): StagePlacing {
    return this.#visit && !this.isCurrent ? this.#visit.placing : this.#viewport;
  }

  #note(): Visit {
    const { frame } = this.#playhead;
    const { window, scale } = this.#viewport;
    const placing = { window, scale };
    if (this.#latest?.frame === frame) this.#latest.placing = placing;
    else this.#latest = { frame, placing };
    return this.#latest;
  }
}
