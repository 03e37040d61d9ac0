/** Draws prompts as the click head's input maps. Distances are in pixels of the network's input. */
import { type Box, type Point, pointDistance, type Size } from '../../../base/geometry.ts';
import type { HostTensor } from '../../../runtime/tensor.ts';
import type { Prompt } from '../../contract.ts';
import { table } from '../../graph/graph.ts';
import { PATCH } from '../backbone/weights.ts';
import { mapShape } from '../grid.ts';

const SCRIBBLE_SPACING = 8;
/** Bounds the cost of long scribbles. */
const MOST_POINTS = 256;

/** A scribble is a row of points. */
interface Marks {
  positive: Point[];
  negative: Point[];
  box?: Box;
}

function alongPath([first, ...rest]: Point[]): Point[] {
  const points = [first];
  for (const to of rest) {
    const from = points.at(-1)!;
    const steps = Math.floor(pointDistance(from, to) / SCRIBBLE_SPACING);
    for (let step = 1; step <= steps; step++) {
      points.push({ x: from.x + ((to.x - from.x) * step) / steps, y: from.y + ((to.y - from.y) * step) / steps });
    }
  }
  return points;
}

function holds({ x, y, width, height }: Box, point: Point): boolean {
  return point.x >= x && point.x <= x + width && point.y >= y && point.y <= y + height;
}

/** Moves prompts from a crop to the network's input. The latest box counts, until a positive prompt leaves it. */
export function marksOf(prompts: Prompt[], crop: Size, input: Size, mirrored = false): Marks {
  const [across, down] = [input.width / crop.width, input.height / crop.height];
  const move = ({ x, y }: Point): Point => ({ x: (mirrored ? crop.width - x : x) * across, y: y * down });
  const marks: Marks = { positive: [], negative: [] };
  for (const prompt of prompts) {
    if (prompt.kind === 'box') {
      const { x, y, width, height } = prompt.box;
      marks.box = { ...move({ x: mirrored ? x + width : x, y }), width: width * across, height: height * down };
      continue;
    }
    const points = prompt.kind === 'click' ? [move(prompt.at)] : alongPath(prompt.points.map(move));
    const every = Math.ceil(points.length / MOST_POINTS);
    marks[prompt.positive ? 'positive' : 'negative'].push(...points.filter((_, index) => index % every === 0));
    if (prompt.positive && points.some((point) => marks.box && !holds(marks.box, point))) delete marks.box;
  }
  return marks;
}

type Field = (x: number, y: number) => number;

function nearness(points: Point[], reach: number, gain = 1): Field {
  return (x, y) => {
    let least = Infinity;
    for (const point of points) least = Math.min(least, (point.x - x) ** 2 + (point.y - y) ** 2);
    return gain * Math.exp(-Math.sqrt(least) / reach);
  };
}

/** From 1 well inside the box to −1 well outside it; 0 without a box. */
function inside(box: Box | undefined, softness: number): Field {
  if (!box) return () => 0;
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  return (x, y) => Math.tanh(Math.min(x - box.x, y - box.y, right - x, bottom - y) / softness);
}

function draw(grid: Size, density: number, fields: Field[]): HostTensor {
  const shape = mapShape(fields.length, grid, density);
  const rows = shape[2];
  const columns = shape[3];
  const step = PATCH / density;
  return table(shape, (i) => {
    const line = Math.floor(i / columns);
    return fields[Math.floor(line / rows)](((i % columns) + 0.5) * step, ((line % rows) + 0.5) * step);
  });
}

/** [points, hw]: the bilinear weights that read a map under each point. Without points, one row of zeros. */
function sampling(points: Point[], { width, height }: Size): HostTensor {
  const data = new Float32Array(Math.max(1, points.length) * width * height);
  points.forEach((point, index) => {
    const [x, y] = [point.x / PATCH - 0.5, point.y / PATCH - 0.5];
    for (let row = Math.max(0, Math.floor(y)); row < Math.min(height, y + 1); row++) {
      for (let column = Math.max(0, Math.floor(x)); column < Math.min(width, x + 1); column++) {
        data[(index * height + row) * width + column] = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
      }
    }
  });
  return { data, shape: [data.length / (width * height), width * height] };
}

/** The first three channels of each map are for positive points, negative points and the box. */
export function promptMaps({ positive, negative, box }: Marks, grid: Size): Record<string, HostTensor> {
  return {
    wide: draw(grid, 1, [nearness(positive, 60), nearness(negative, 60), inside(box, 50), inside(box, 6)]),
    close: draw(grid, 2, [nearness(positive, 12, 2), nearness(negative, 12, 2), inside(box, 6)]),
    sharp: draw(grid, PATCH / 4, [nearness(positive, 8, 3), nearness(negative, 8, 3), inside(box, 4)]),
    positive: sampling(positive, grid),
    negative: sampling(negative, grid),
  };
}
