import { clamp, type Size } from '../../../base/geometry.ts';

export type Tool = 'click' | 'box' | 'scribble' | 'brush' | 'eraser' | 'polygon' | 'hair' | 'pan';

const BRUSH_STEP = 1.2;

/** The current tool and its options. */
export class Toolbox {
  tool = $state<Tool>('click');
  /** Whether the main button adds to the object. It stands in for the right button on a touch screen. */
  positive = $state(true);
  /** Whether changes stay on their frame, and teach the tracker nothing. */
  touchUp = $state(false);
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
