import { clamp, type Size } from '../../../base/geometry.ts';

export type Tool = 'click' | 'box' | 'scribble' | 'brush' | 'eraser' | 'polygon' | 'points' | 'hair' | 'pan';

const BRUSH_STEP = 1.2;

/** The current tool and its options. */
export class Toolbox {
  tool = $state<Tool>('click');
  /** Whether the main button adds to the object. It stands in for the right button on a touch screen. */
  positive = $state(true);
  /** Whether changes stay on their frame, and teach the tracker nothing. */
  touchUp = $state(false);
  /** While Space is down, a drag pans. `used` once one has. */
  spaceBar = $state<'down' | 'used'>();
  /** The brush's diameter, in source pixels. */
  brushSize: number;
  /** The radius at which clicks are shown, in screen pixels. */
  clickRadius = $state(7);
  readonly largestBrush: number;

  constructor({ width, height }: Size) {
    const side = Math.min(width, height);
    this.brushSize = $state(Math.max(3, Math.round(side / 24)));
    this.largestBrush = Math.max(100, Math.round(side / 3));
  }

  get paints(): boolean {
    return this.tool === 'brush' || this.tool === 'eraser' || this.tool === 'hair';
  }

  get hasSign(): boolean {
    return this.tool === 'click' || this.tool === 'scribble' || this.tool === 'polygon' || this.tool === 'hair';
  }

  get pans(): boolean {
    return this.tool === 'pan' || this.spaceBar !== undefined;
  }

  /** Whether dragging with the right button takes away. With other tools it pans. */
  get erasesOnRightDrag(): boolean {
    return this.paints || this.tool === 'scribble';
  }

  /** A new object has nothing to take away. */
  startObject(): void {
    if (this.tool === 'eraser') this.tool = 'brush';
    this.positive = true;
  }

  choose(tool: Tool): void {
    if (tool !== this.tool) this.positive = true;
    this.tool = tool;
  }

  swapSign(): void {
    if (this.hasSign) this.positive = !this.positive;
    else if (this.paints) this.choose(this.tool === 'brush' ? 'eraser' : 'brush');
  }

  resizeBrush(direction: 1 | -1): void {
    const scaled = this.brushSize * BRUSH_STEP ** direction;
    this.brushSize = clamp(direction > 0 ? Math.ceil(scaled) : Math.floor(scaled), 1, this.largestBrush);
  }
}
