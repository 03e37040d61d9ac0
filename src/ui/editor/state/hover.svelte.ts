import type { Point } from '../../../base/geometry.ts';
import type { Matte } from '../../../masks/types.ts';
import type { Connection, Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Objects } from './objects.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { PagePropagation } from './propagation.svelte.ts';
import type { Toolbox } from './toolbox.svelte.ts';

/** A frame is encoded once it has been in view so long, in ms, so that stepping through frames encodes none. */
const LOOKING_MS = 400;

interface Parts {
  studio: Studio;
  connection: Connection;
  project: Project;
  toolbox: Toolbox;
  objects: Objects;
  playhead: Playhead;
  propagation: PagePropagation;
}

/** Has the frame in view encoded for clicks, and shows what a first click at the pointer would select. */
export class Hover {
  /** In source pixels. The stage sets it. */
  pointer = $state.raw<Point>();
  #encoded = $state<number>();
  #answer = $state.raw<{ frame: number; at: Point; shape?: Matte }>();
  #asking = $state(false);
  readonly #parts: Parts;

  constructor(parts: Parts) {
    const { studio, connection, project, toolbox, playhead, propagation } = (this.#parts = parts);
    $effect(() => {
      const [{ frame, motion }, { engine }] = [playhead, connection];
      this.#encoded = undefined;
      const prompts = ['click', 'box', 'scribble'].includes(toolbox.tool) && project.source !== 'missing';
      if (
        !prompts ||
        motion !== 'still' ||
        propagation.task.running ||
        engine.phase !== 'ready' ||
        !engine.previewsClicks
      )
        return;
      let wanted = true;
      const encode = async (): Promise<void> => {
        await studio.previewClick(frame);
        if (wanted) this.#encoded = frame;
      };
      // A failure shows again, with its message, at the first click.
      const timer = setTimeout(() => encode().catch(() => {}), LOOKING_MS);
      return () => {
        wanted = false;
        clearTimeout(timer);
      };
    });
    $effect(() => {
      const at = this.#target;
      if (at && !this.#asking && at !== this.#answer?.at) void this.#ask(playhead.frame, at);
    });
  }

  /** A small matte that covers the frame. */
  get shape(): Matte | undefined {
    return this.#target && this.#answer?.frame === this.#parts.playhead.frame ? this.#answer.shape : undefined;
  }

  /** The pointer, if a click there would be an object's first on this frame. */
  get #target(): Point | undefined {
    const [{ project, toolbox, objects, playhead }, at] = [this.#parts, this.pointer];
    const { width, height } = project.footage;
    if (!at || at.x < 0 || at.y < 0 || at.x >= width || at.y >= height) return undefined;
    const isTaken =
      objects.current && (objects.current.locked || project.masks.at(playhead.frame)[objects.current.id]?.area > 0);
    return this.#encoded === playhead.frame && toolbox.tool === 'click' && toolbox.positive && !isTaken
      ? at
      : undefined;
  }

  async #ask(frame: number, at: Point): Promise<void> {
    this.#asking = true;
    this.#answer = { frame, at, shape: await this.#parts.studio.previewClick(frame, at).catch(() => undefined) };
    this.#asking = false;
  }
}
