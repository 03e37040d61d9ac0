import type { Point } from '../../base/geometry.ts';
import type { OffscreenContext } from '../canvas.ts';

export const SAMPLE_SIZE = { width: 854, height: 480 };
export const SAMPLE_FRAMES = 48;

/** The same polygons are filled in the picture and in the true masks. */
export type Polygon = Point[];

/** Something in the scene at one moment. */
export interface Figure {
  outlines: Polygon[];
  draw(context: OffscreenContext): void;
}

/** Where a figure's own coordinates lie in the frame. A negative `scaleX` faces it the other way. */
interface Pose extends Point {
  angle: number;
  scaleX: number;
  scaleY: number;
}

export function place(outline: Polygon, pose: Pose): Polygon {
  const [cos, sin] = [Math.cos(pose.angle), Math.sin(pose.angle)];
  return outline.map(({ x, y }) => ({
    x: pose.x + x * pose.scaleX * cos - y * pose.scaleY * sin,
    y: pose.y + x * pose.scaleX * sin + y * pose.scaleY * cos,
  }));
}

export function enter(context: OffscreenContext, pose: Pose): void {
  context.translate(pose.x, pose.y);
  context.rotate(pose.angle);
  context.scale(pose.scaleX, pose.scaleY);
}

/** A closed Catmull-Rom curve through x, y pairs. */
export function curve(...coordinates: number[]): Polygon {
  const count = coordinates.length / 2;
  return Array.from({ length: count * 8 }, (_, step) => {
    const t = (step % 8) / 8;
    const [x, y] = [0, 1].map((axis) => {
      const [a, b, c, d] = [-1, 0, 1, 2].map((k) => coordinates[(((step >> 3) + k + count) % count) * 2 + axis]);
      return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    });
    return { x, y };
  });
}

function pathOf(outline: Polygon): Path2D {
  const path = new Path2D();
  for (const { x, y } of outline) path.lineTo(x, y);
  path.closePath();
  return path;
}

/** Fills an outline, then runs `decorate` clipped to it. */
export function paint(
  context: OffscreenContext,
  outline: Polygon,
  fill: string | CanvasGradient,
  decorate?: () => void,
): void {
  const path = pathOf(outline);
  context.fillStyle = fill;
  context.fill(path);
  if (!decorate) return;
  context.save();
  context.clip(path);
  decorate();
  context.restore();
}

export function stroke(context: OffscreenContext, outline: Polygon, colour: string, width: number): void {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.lineJoin = 'round';
  context.stroke(pathOf(outline));
}

export function spot(context: OffscreenContext, x: number, y: number, radius: number, fill: string, flatten = 1): void {
  context.fillStyle = fill;
  context.beginPath();
  context.ellipse(x, y, radius, radius * flatten, 0, 0, 2 * Math.PI);
  context.fill();
}

/** Evenly spaced colours from `top` down to `bottom`. */
export function shade(context: OffscreenContext, top: number, bottom: number, ...colours: string[]): CanvasGradient {
  const gradient = context.createLinearGradient(0, top, 0, bottom);
  colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
  return gradient;
}

/** A repeatable sequence of numbers in [low, high). */
export function scatter(seed: number): (low: number, high: number) => number {
  let state = seed;
  return (low, high) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return low + ((high - low) * state) / 2 ** 32;
  };
}
