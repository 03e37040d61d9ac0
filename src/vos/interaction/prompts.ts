/** The geometry of prompts, and their translation for networks that know only some kinds. */
import { InputError } from '../../base/errors.ts';
import { type Box, centreOf, clamp, type Point, pointDistance, type Size } from '../../base/geometry.ts';
import type { ClickNetwork, Prompt } from '../../networks/contract.ts';

/** A scribble becomes a click for each so many pixels of its length, up to a limit. */
const CLICK_SPACING = 40;
const MOST_CLICKS_PER_SCRIBBLE = 5;
/** How far outside a box the background is marked, in pixels. */
const BOX_MARGIN = 3;

export function isPositive(prompt: Prompt): boolean {
  return prompt.kind === 'box' || prompt.positive;
}

/** A click's position, a scribble's points, or the centres of a box's first and last pixel. */
export function pointsOf(prompt: Prompt): Point[] {
  if (prompt.kind === 'click') return [prompt.at];
  if (prompt.kind === 'scribble') return prompt.points;
  const { x, y, width, height } = prompt.box;
  return [
    { x: x + 0.5, y: y + 0.5 },
    { x: x + width - 0.5, y: y + height - 0.5 },
  ];
}

function mapPoints(prompt: Prompt, map: (point: Point) => Point): Prompt {
  if (prompt.kind === 'click') return { ...prompt, at: map(prompt.at) };
  if (prompt.kind === 'scribble') return { ...prompt, points: prompt.points.map(map) };
  const [a, b] = pointsOf(prompt).map(map);
  const [x, y] = [Math.min(a.x, b.x) - 0.5, Math.min(a.y, b.y) - 0.5];
  return { kind: 'box', box: { x, y, width: Math.abs(b.x - a.x) + 1, height: Math.abs(b.y - a.y) + 1 } };
}

export function relativeTo(prompt: Prompt, origin: Point): Prompt {
  return mapPoints(prompt, ({ x, y }) => ({ x: x - origin.x, y: y - origin.y }));
}

/** Brings back what a pointer dragged past the picture's edge. */
export function confine(prompt: Prompt, { width, height }: Size): Prompt {
  const points = pointsOf(prompt);
  if (points.length === 0 || !points.every(({ x, y }) => Number.isFinite(x) && Number.isFinite(y))) {
    throw new InputError(`A ${prompt.kind} needs a position on the picture, in pixels.`);
  }
  return mapPoints(prompt, ({ x, y }) => ({ x: clamp(x, 0.5, width - 0.5), y: clamp(y, 0.5, height - 0.5) }));
}

function lengthOf(path: Point[]): number {
  return path.slice(1).reduce((sum, point, index) => sum + pointDistance(path[index], point), 0);
}

/** The middles of `count` equal stretches of a path. */
function spreadAlong(path: Point[], count: number): Point[] {
  const stretch = lengthOf(path) / count;
  if (stretch === 0) return [path[0]];
  const points: Point[] = [];
  let ahead = stretch / 2;
  path.slice(1).forEach((to, index) => {
    const from = path[index];
    const length = pointDistance(from, to);
    for (; ahead < length; ahead += stretch) {
      points.push({ x: from.x + ((to.x - from.x) * ahead) / length, y: from.y + ((to.y - from.y) * ahead) / length });
    }
    ahead -= length;
  });
  return points;
}

/** Points at most a pixel apart, so that they visit what a click or scribble covers. */
export function traceOf(prompt: Prompt): Point[] {
  const path = pointsOf(prompt);
  return spreadAlong(path, Math.ceil(lengthOf(path)) + 1);
}

function cornersAround({ x, y, width, height }: Box): Point[] {
  const [left, top, right, bottom] = [x - BOX_MARGIN, y - BOX_MARGIN, x + width + BOX_MARGIN, y + height + BOX_MARGIN];
  return [
    { x: left, y: top },
    { x: right, y: top },
    { x: right, y: bottom },
    { x: left, y: bottom },
  ];
}

function asClicks(prompt: Prompt): Prompt[] {
  const click = (at: Point, positive: boolean): Prompt => ({ kind: 'click', at, positive });
  if (prompt.kind === 'box') {
    return [click(centreOf(prompt.box), true), ...cornersAround(prompt.box).map((at) => click(at, false))];
  }
  const path = pointsOf(prompt);
  const count = clamp(Math.round(lengthOf(path) / CLICK_SPACING), 1, MOST_CLICKS_PER_SCRIBBLE);
  return spreadAlong(path, count).map((at) => click(at, prompt.positive));
}

function asScribbles(prompt: Prompt): Prompt[] {
  if (prompt.kind !== 'box') return [{ kind: 'scribble', points: pointsOf(prompt), positive: prompt.positive }];
  const corners = cornersAround(prompt.box);
  return [
    { kind: 'scribble', points: [centreOf(prompt.box)], positive: true },
    { kind: 'scribble', points: [...corners, corners[0]], positive: false },
  ];
}

/** Says the same in the kinds of prompt that a network takes. A box is object at its centre and background around. */
export function translate(prompt: Prompt, network: Pick<ClickNetwork, 'name' | 'prompts'>): Prompt[] {
  if (network.prompts.includes(prompt.kind)) return [prompt];
  if (network.prompts.includes('click')) return asClicks(prompt);
  if (network.prompts.includes('scribble')) return asScribbles(prompt);
  throw new InputError(`${network.name} cannot use a ${prompt.kind}. Draw a box, or choose another model.`);
}
