import { type Box, centreOf, clamp, type Point, type Size } from '../../../base/geometry.ts';

/** Around a fitted picture, in CSS pixels. A stage as narrow as a phone spares none. */
const MARGIN = 12;
const PHONE_WIDTH = 480;
const LARGEST_SCALE = 64;
/** A thing that is framed takes this share of the stage, so that its neighbours show, but is enlarged no further than this. */
const FRAMED = { share: 0.4, largestScale: 6 };

/** Where the picture lies on the stage. Stage positions are in CSS pixels from its top-left corner. */
export class Viewport {
  width = $state(0);
  height = $state(0);
  readonly #source: Size;
  /** The scale, and the source point in the middle of the stage. Without it, the picture fits the stage. */
  #chosen = $state.raw<{ scale: number; centre: Point }>();

  constructor(source: Size) {
    this.#source = source;
  }

  get fitted(): boolean {
    return this.#chosen === undefined;
  }

  /** CSS pixels for each source pixel. */
  get scale(): number {
    return this.#chosen?.scale ?? this.#fitScale;
  }

  /** The part of the source's plane that the stage shows. It may reach past the picture. */
  get window(): Box {
    const [width, height] = [this.width / this.scale, this.height / this.scale];
    return { x: this.#centre.x - width / 2, y: this.#centre.y - height / 2, width, height };
  }

  toSource({ x, y }: Point): Point {
    return { x: this.window.x + x / this.scale, y: this.window.y + y / this.scale };
  }

  fit(): void {
    this.#chosen = undefined;
  }

  /** Keeps the source point under `about` where it is. */
  zoom(factor: number, about: Point = { x: this.width / 2, y: this.height / 2 }): void {
    const scale = clamp(this.scale * factor, Math.min(1, this.#fitScale / 2), LARGEST_SCALE);
    const fixed = this.toSource(about);
    this.#place(scale, fixed.x + (this.width / 2 - about.x) / scale, fixed.y + (this.height / 2 - about.y) / scale);
  }

  /** Shows a box with its surroundings. */
  frame(box: Box): void {
    const filling = Math.min(this.width / box.width, this.height / box.height);
    const scale = Math.min(FRAMED.share * filling, FRAMED.largestScale);
    if (scale > this.#fitScale) this.#place(scale, centreOf(box).x, centreOf(box).y);
    else this.fit();
  }

  centreOn({ x, y }: Point): void {
    if (!this.fitted) this.#place(this.scale, x, y);
  }

  pan(right: number, down: number): void {
    this.#place(this.scale, this.#centre.x - right / this.scale, this.#centre.y - down / this.scale);
  }

  /** The picture cannot be lost: the middle of the stage stays on it. */
  #place(scale: number, x: number, y: number): void {
    this.#chosen = { scale, centre: { x: clamp(x, 0, this.#source.width), y: clamp(y, 0, this.#source.height) } };
  }

  get #centre(): Point {
    return this.#chosen?.centre ?? { x: this.#source.width / 2, y: this.#source.height / 2 };
  }

  get #fitScale(): number {
    const margin = this.width > PHONE_WIDTH ? MARGIN : 0;
    const room = (side: number): number => Math.max(1, side - 2 * margin);
    return Math.min(room(this.width) / this.#source.width, room(this.height) / this.#source.height);
  }
}
