import type { Point } from '../../../base/geometry.ts';
import type { Matte } from '../../../masks/types.ts';
import type { Connection, Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Edits } from './edits.svelte.ts';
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
  edits: Edits;
}

/**
 * Has the frame in view encoded for clicks, and shows what a first click at the pointer would select. It has one call
 * under way at most, and queues none, so a click waits for one frame at worst.
 */
export class Hover {
  /** In source pixels. The stage sets it. */
  pointer = $state.raw<Point>();
  #encoded = $state<number>();
  #answer = $state.raw<{ frame: number; at: Point; shape?: Matte }>();
  #asking = $state(false);
  readonly #parts: Parts;
  /** After an encode that nobody used, the next frame must be in view for as long as that one took. */
  #lookingMs = LOOKING_MS;

  constructor(parts: Parts) {
    const { connection, playhead, edits } = (this.#parts = parts);
    const wanted = $derived(this.#wanted);
    $effect(() => {
      void [wanted, connection.engine];
      this.#encoded = undefined;
    });
    $effect(() => {
      if (edits.isAsking) this.#lookingMs = LOOKING_MS;
      if (wanted === undefined || wanted === this.#encoded || this.#asking || edits.isAsking) return;
      const timer = setTimeout(() => this.#encode(wanted), this.#lookingMs);
      return () => clearTimeout(timer);
    });
    $effect(() => {
      const at = this.#target;
      if (at && !this.#asking && !edits.isAsking && at !== this.#answer?.at) void this.#ask(playhead.frame, at);
    });
  }

  /** A small matte that covers the frame. */
  get shape(): Matte | undefined {
    return this.#target && this.#answer?.frame === this.#parts.playhead.frame ? this.#answer.shape : undefined;
  }

  /** The frame on which a click may come next. */
  get #wanted(): number | undefined {
    const { connection, project, toolbox, playhead, propagation } = this.#parts;
    const { engine } = connection;
    const prompts = ['click', 'box', 'scribble'].includes(toolbox.tool) && project.source !== 'missing';
    const isFree = engine.phase === 'ready' && engine.previewsClicks && !propagation.task.running;
    return prompts && isFree && playhead.motion === 'still' ? playhead.frame : undefined;
  }

  /** The pointer, if a click there would be an object's first on this frame. */
  get #target(): Point | undefined {
    const { project, toolbox, objects, playhead } = this.#parts;
    const at = this.pointer;
    const { width, height } = project.footage;
    if (!at || at.x < 0 || at.y < 0 || at.x >= width || at.y >= height) return undefined;
    const isTaken =
      objects.current && (objects.current.locked || project.masks.at(playhead.frame)[objects.current.id]?.area > 0);
    return this.#encoded === playhead.frame && toolbox.tool === 'click' && toolbox.positive && !isTaken
      ? at
      : undefined;
  }

  async #encode(frame: number): Promise<void> {
    const began = performance.now();
    this.#asking = true;
    // A failure shows again, with its message, at the first click.
    await this.#parts.studio.previewClick(frame).catch(() => {});
    const isUsed = this.#wanted === frame;
    this.#encoded = isUsed ? frame : undefined;
    this.#lookingMs = isUsed ? LOOKING_MS : Math.max(LOOKING_MS, performance.now() - began);
    this.#asking = false;
  }

  async #ask(frame: number, at: Point): Promise<void> {
    this.#asking = true;
    this.#answer = { frame, at, shape: await this.#parts.studio.previewClick(frame, at).catch(() => undefined) };
    this.#asking = false;
  }
}
