import { untrack } from 'svelte';
import { type Box, clamp, type Point, pointDistance } from '../../../base/geometry.ts';
import type { Prompt } from '../../../engine/contract.ts';
import type { Edit } from '../../../studio/contract.ts';
import { toasts } from '../../kit/toasts.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Edits } from './edits.svelte.ts';
import type { Objects } from './objects.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { Toolbox } from './toolbox.svelte.ts';

export type PenPoint = Point & { pressure?: number };
/** Whatever can be drawn on the picture, in source pixels. */
export type DrawnShape = Prompt | Extract<Edit, { kind: 'stroke' | 'hair' | 'polygon' }>;

/** A finished shape, shown until the picture includes its result. */
interface Sent {
  shape: DrawnShape;
  frame: number;
  stored: boolean;
}

interface Parts {
  project: Project;
  toolbox: Toolbox;
  objects: Objects;
  edits: Edits;
  playhead: Playhead;
}

/** Turns presses and moves on the picture into shapes, and finished shapes into edits and prompts. */
export class Sketch {
  draft = $state.raw<DrawnShape>();
  sent = $state.raw<Sent[]>([]);
  /** How many shapes the studio has answered. */
  answered = $state(0);
  readonly #parts: Parts;
  #origin: Point = { x: 0, y: 0 };
  /** The frame of the latest press. */
  #frame = 0;
  /** The polygon's corner under the pressed pointer. `closes` until it is dragged. */
  #held: { index: number; isNew: boolean; closes: boolean; slack: number } | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    $effect(() => {
      const keepsPolygon = parts.toolbox.tool === 'polygon' || parts.toolbox.tool === 'pan';
      untrack(() => this.draft?.kind === 'polygon' && !keepsPolygon && this.cancel());
    });
    // A stroke ends on the frame that it began on. A polygon stays, and goes to the frame on which it is closed.
    $effect(() => {
      void parts.playhead.frame;
      untrack(() => this.draft?.kind !== 'polygon' && this.release());
    });
  }

  /** The prompts behind the mask in view. */
  get prompts(): Prompt[] {
    const { project, playhead, objects } = this.#parts;
    const { interaction } = project.state;
    return interaction?.frame === playhead.frame && interaction.object === objects.current?.id
      ? interaction.prompts
      : [];
  }

  get canFinish(): boolean {
    return this.draft?.kind === 'polygon'
      ? this.draft.points.length >= 3
      : this.prompts.length > 0 || this.#parts.edits.isAsking;
  }

  /**
   * `reach` is how near, in source pixels, two presses must be to count as the same place. With `addsPart`, a
   * prompt selects a further part of the object.
   */
  press(at: PenPoint, negative: boolean, reach: number, addsPart = false): void {
    const { toolbox, objects } = this.#parts;
    if (objects.current?.locked) {
      return toasts.show({ tone: 'warning', title: `${objects.current.name} is locked`, advice: 'Unlock it to edit.' });
    }
    const positive = toolbox.positive && !negative;
    const inside = this.#inside(at);
    const part = addsPart && positive ? { add: true } : {};
    this.#origin = inside;
    this.#frame = this.#parts.playhead.frame;
    if (toolbox.tool === 'hair') {
      this.draft = { kind: 'hair', points: [at], radius: toolbox.brushSize / 2, erase: !positive };
    } else if (toolbox.paints) {
      const erase = negative || toolbox.tool === 'eraser';
      this.draft = { kind: 'stroke', points: [at], radius: toolbox.brushSize / 2, erase };
    } else if (toolbox.tool === 'polygon') this.#holdCorner({ x: at.x, y: at.y }, !positive, reach);
    else if (toolbox.tool === 'scribble') this.draft = { kind: 'scribble', points: [inside], positive, ...part };
    else if (toolbox.tool === 'box')
      this.draft = negative ? undefined : { kind: 'box', box: between(inside, inside), ...part };
    else if (pointDistance(at, inside) <= reach) this.draft = { kind: 'click', at: inside, positive, ...part };
  }

  drag(points: PenPoint[]): void {
    const { draft } = this;
    const inside = points.map((point) => this.#inside(point));
    if (draft?.kind === 'stroke' || draft?.kind === 'hair')
      this.draft = { ...draft, points: [...draft.points, ...points] };
    else if (draft?.kind === 'scribble') this.draft = { ...draft, points: [...draft.points, ...inside] };
    else if (draft?.kind === 'box') this.draft = { ...draft, box: between(this.#origin, inside.at(-1)!) };
    else if (draft?.kind === 'click') this.draft = { ...draft, at: inside.at(-1)! };
    else if (draft?.kind === 'polygon') this.#dragCorner(draft, points.at(-1)!);
  }

  release(): void {
    const { draft } = this;
    const closes = this.#held?.closes;
    this.#held = undefined;
    if (draft?.kind === 'box' && Math.min(draft.box.width, draft.box.height) < 2) this.cancel();
    else if (draft && (draft.kind !== 'polygon' || closes)) void this.#send(draft, this.#frame);
  }

  /** Takes back the latest press, which turned out to begin a pinch or a pan. */
  retract(): void {
    if (this.draft?.kind !== 'polygon') this.cancel();
    else if (this.#held?.isNew ?? true) this.removeCorner();
    this.#held = undefined;
  }

  finish(): void {
    if (this.draft?.kind === 'polygon') void this.#send(this.draft, this.#parts.playhead.frame);
    else void this.#parts.edits.endInteraction();
  }

  cancel(): void {
    this.#held = undefined;
    this.draft = undefined;
  }

  removeCorner(): void {
    if (this.draft?.kind !== 'polygon') return;
    const points = this.draft.points.slice(0, -1);
    this.#held = undefined;
    this.draft = points.length > 0 ? { ...this.draft, points } : undefined;
  }

  /** Call it on asking for a picture, and its result once that is shown: the previews that it includes then go. */
  handOver(): () => void {
    const included = this.sent.filter(({ stored }) => stored);
    return () => {
      if (included.length > 0) this.sent = this.sent.filter((sent) => !included.includes(sent));
    };
  }

  #holdCorner(at: Point, erase: boolean, reach: number): void {
    const polygon = this.draft?.kind === 'polygon' ? this.draft : { kind: 'polygon' as const, points: [], erase };
    const { points } = polygon;
    const isWhole = points.length >= 3;
    // The first corner closes the polygon, and so does the last, which makes a double click do it.
    const index = points.findLastIndex(
      (corner, i) => pointDistance(at, corner) <= (i === 0 && isWhole ? reach : reach / 2),
    );
    const closes = isWhole && (index === 0 || index === points.length - 1);
    this.#origin = at;
    this.#held = { index: index < 0 ? points.length : index, isNew: index < 0, closes, slack: reach / 2 };
    if (index < 0) this.draft = { ...polygon, points: [...points, at] };
  }

  #dragCorner(polygon: Extract<DrawnShape, { kind: 'polygon' }>, { x, y }: Point): void {
    const held = this.#held;
    if (!held || pointDistance({ x, y }, this.#origin) < held.slack) return;
    this.#held = { ...held, closes: false, slack: 0 };
    this.draft = { ...polygon, points: polygon.points.with(held.index, { x, y }) };
  }

  async #send(shape: DrawnShape, frame: number): Promise<void> {
    const { edits } = this.#parts;
    const sent = { shape, frame, stored: false };
    this.draft = undefined;
    this.sent = [...this.sent, sent];
    await (isPrompt(shape) ? edits.prompt(shape, frame) : edits.edit(shape, frame));
    this.sent = this.sent.map((other) => (other === sent ? { ...sent, stored: true } : other));
    this.answered++;
  }

  #inside({ x, y }: Point): Point {
    const { width, height } = this.#parts.project.footage;
    return { x: clamp(x, 0.5, width - 0.5), y: clamp(y, 0.5, height - 0.5) };
  }
}

function isPrompt(shape: DrawnShape): shape is Prompt {
  return shape.kind !== 'stroke' && shape.kind !== 'hair' && shape.kind !== 'polygon';
}

function between(a: Point, b: Point): Box {
  return { x: Math.min(a.x, b.x), y: Math.min(a.y, b.y), width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y) };
}
