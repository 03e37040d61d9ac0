import { untrack } from 'svelte';
import { centreOf, clamp, contains, type Point, pointDistance } from '../../../base/geometry.ts';
import { cropMask, sameMask } from '../../../masks/cropped.ts';
import { moveEdge } from '../../../masks/move-edge.ts';
import type { CroppedMask } from '../../../masks/types.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { attempt } from '../../state/problems.ts';
import type { Project } from '../../state/project.svelte.ts';
import {
  allHandles,
  type Change,
  type Handle,
  handleNear,
  handlesOf,
  moved,
  placeOf,
  removed,
  type Ring,
  withHandleNear,
} from '../stage/handles.ts';
import type { Edits } from './edits.svelte.ts';
import type { Objects } from './objects.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { Toolbox } from './toolbox.svelte.ts';
import type { Viewport } from './viewport.svelte.ts';

/** In screen pixels: a press that moves less only chooses a point. */
const LEAST_DRAG = 3;

interface Parts {
  studio: Studio;
  project: Project;
  toolbox: Toolbox;
  objects: Objects;
  playhead: Playhead;
  viewport: Viewport;
  edits: Edits;
}

/** The Points tool: the current mask's outline, as points to drag, add and remove. */
export class Points {
  rings = $state.raw<Ring[]>([]);
  /** The point that is being moved, or that the keys act on. */
  chosen = $state.raw<Handle>();
  /** Where it has been moved to, until it is dropped. */
  target = $state.raw<Point>();
  readonly #parts: Parts;
  /** What the rings are the outline of. It runs ahead of the stored mask while changes are on their way. */
  #mask: CroppedMask | undefined;
  /** While a pointer is down. */
  #pressed: { at: Point; removes: boolean } | undefined;
  #unsaved = $state(0);

  constructor(parts: Parts) {
    const { studio, project, toolbox, objects, playhead, viewport } = (this.#parts = parts);
    const object = $derived.by(() => {
      const { current } = objects;
      const isOn = toolbox.tool === 'points' && playhead.motion === 'still';
      return isOn && current && !current.locked && !current.hidden ? current.id : undefined;
    });
    const summary = $derived(object && project.masks.at(playhead.frame)[object]);
    const zoomLevel = $derived(Math.round(Math.log2(viewport.scale)));
    $effect(() => {
      void [object, playhead.frame];
      untrack(() => this.#trace(undefined));
    });
    $effect(() => {
      void zoomLevel;
      untrack(() => this.target ?? this.#trace(this.#mask));
    });
    $effect(() => {
      void summary;
      if (!object || this.#unsaved > 0) return;
      let isWanted = true;
      void attempt(studio.mask(playhead.frame, object)).then((matte) => {
        const mask = matte && cropMask(matte);
        // The points stay where they were put, unless something else has changed the mask.
        if (isWanted && !sameMask(mask, this.#mask)) this.#trace(mask);
      });
      return () => (isWanted = false);
    });
  }

  /** Takes hold of the point there, or of a new one on the edge. With `removes`, the point goes on release. */
  press(at: Point, removes: boolean, reach: number): void {
    this.chosen = handleNear(this.rings, at, reach);
    this.#pressed = { at, removes };
    if (!this.chosen && !removes) this.#addNear(at, reach);
  }

  drag(points: Point[]): void {
    if (!this.chosen || !this.#pressed || this.#pressed.removes) return;
    const at = points.at(-1)!;
    const pressed = this.#pressed.at;
    if (!this.target && pointDistance(at, pressed) * this.#parts.viewport.scale < LEAST_DRAG) return;
    const { x, y } = placeOf(this.rings, this.chosen);
    this.#moveTo({ x: x + at.x - pressed.x, y: y + at.y - pressed.y });
  }

  release(): void {
    const removes = this.#pressed?.removes;
    this.#pressed = undefined;
    if (!removes && !this.target) return;
    if (removes) this.remove();
    else this.drop();
    // The arrow keys go back to stepping through frames.
    this.retract();
  }

  retract(): void {
    this.#pressed = undefined;
    this.chosen = undefined;
    this.target = undefined;
  }

  /** In source pixels. */
  nudge(right: number, down: number): void {
    const { x, y } = this.target ?? placeOf(this.rings, this.chosen!);
    this.#moveTo({ x: x + right, y: y + down });
  }

  drop(): void {
    if (this.chosen && this.target) void this.#apply(moved(this.rings, this.chosen, this.target));
  }

  /** Chooses the next point, or at first the one nearest the middle of the stage, and brings it into view. */
  step(way: 1 | -1): void {
    this.drop();
    const { viewport } = this.#parts;
    const { chosen, rings } = this;
    const all = allHandles(rings);
    const middle = centreOf(viewport.window);
    const place = all.findIndex(({ ring, index }) => ring === chosen?.ring && index === chosen.index);
    this.chosen = chosen ? all.at((place + way) % all.length)! : handleNear(rings, middle, Infinity)!;
    const at = placeOf(rings, this.chosen);
    if (contains(viewport.window, { ...at, width: 0, height: 0 })) return;
    viewport.pan((middle.x - at.x) * viewport.scale, (middle.y - at.y) * viewport.scale);
  }

  /** Halfway to the next point. */
  add(): void {
    this.drop();
    const [from, to] = [0, 1].map((further) => placeOf(this.rings, this.chosen!, further));
    this.#addNear({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, pointDistance(from, to));
  }

  /** The next point of its ring is chosen in its place. */
  remove(): void {
    const { chosen, rings } = this;
    if (!chosen) return;
    const change = removed(rings, chosen);
    const isGone = change.rings.length < rings.length;
    this.chosen = isGone ? undefined : { ...chosen, index: chosen.index % change.rings[chosen.ring].length };
    void this.#apply(change);
  }

  #addNear(at: Point, reach: number): void {
    const added = withHandleNear(this.rings, at, reach);
    this.rings = added?.rings ?? this.rings;
    this.chosen = added?.handle;
  }

  #moveTo({ x, y }: Point): void {
    const { width, height } = this.#parts.project.footage;
    this.target = { x: clamp(x, 0, width), y: clamp(y, 0, height) };
  }

  async #apply({ rings, loop }: Change): Promise<void> {
    const { mask, hasCrossed } = moveEdge(this.#mask, loop, this.#parts.project.footage);
    this.target = undefined;
    this.rings = rings;
    this.#mask = mask;
    if (hasCrossed) this.#trace(mask);
    this.#unsaved++;
    await this.#parts.edits.moveEdge(loop);
    this.#unsaved--;
  }

  /** A point that was chosen hands over to the nearest new one. */
  #trace(mask: CroppedMask | undefined): void {
    const at = this.chosen && !this.#pressed ? placeOf(this.rings, this.chosen) : undefined;
    this.#mask = mask;
    this.rings = handlesOf(mask, this.#parts.viewport.scale);
    this.chosen = at && handleNear(this.rings, at, Infinity);
    this.target = undefined;
  }
}
