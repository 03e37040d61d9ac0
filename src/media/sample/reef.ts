/** The scenery. The camera drifts to the right, so nearer layers slide faster. `time` runs from 0 to 1. */
import type { OffscreenContext } from '../canvas.ts';
import { curve, type Figure, paint, SAMPLE_SIZE, scatter, shade, spot, stroke } from './shapes.ts';

const { width: WIDTH, height: HEIGHT } = SAMPLE_SIZE;
/** How far the nearest layer slides, in pixels. */
const DRIFT = 110;

export function drawReef(context: OffscreenContext, time: number): void {
  context.fillStyle = shade(context, 0, HEIGHT, '#3fc0d8', '#1690bd', '#0d6aa0', '#0b5486');
  context.fillRect(0, 0, WIDTH, HEIGHT);
  const layers: [nearness: number, draw: () => void][] = [
    [0.1, () => drawRidge(context, 3, 290, '#0f6fa2', '#0c5c90')],
    [0.15, () => drawRays(context, time)],
    [0.28, () => drawRidge(context, 8, 345, '#0b5888', '#0d6488')],
    [0.55, () => drawSand(context, time)],
    [0.62, () => drawCorals(context, time)],
    [0.8, () => drawBubbles(context, time)],
  ];
  for (const [nearness, draw] of layers) {
    context.save();
    context.translate(-DRIFT * nearness * time, 0);
    draw();
    context.restore();
  }
}

function drawRidge(context: OffscreenContext, seed: number, level: number, top: string, bottom: string): void {
  const random = scatter(seed);
  const crest = Array.from({ length: 26 }, (_, step) => [
    step * 42 - 60,
    level + 42 * Math.sin(step * 0.5 + seed) + random(-16, 16),
  ]);
  const fill = shade(context, level - 40, level + 90, top, bottom);
  paint(context, curve(...crest.flat(), 1000, 600, -60, 600), fill);
  for (const [x, y] of crest) if (random(0, 1) < 0.45) drawBranch(context, x, y + 6, random(-0.3, 0.3), 12, top, 3);
}

function drawRays(context: OffscreenContext, time: number): void {
  const random = scatter(21);
  const light = shade(context, 0, 400, '#eaffff22', '#eaffff0c', '#eaffff00');
  for (let ray = 0; ray < 14; ray++) {
    const x = random(120, 800) + 14 * Math.sin(4 * time + ray);
    const spread = random(8, 34);
    const foot = x + (x - 620) * 0.55;
    const corners = [
      { x, y: 0 },
      { x: x + spread, y: 0 },
      { x: foot + spread * 2.6, y: 400 },
      { x: foot, y: 400 },
    ];
    paint(context, corners, light);
  }
}

function drawSand(context: OffscreenContext, time: number): void {
  const random = scatter(34);
  const dunes = curve(-60, 408, 140, 396, 360, 412, 600, 398, 800, 408, 990, 396, 990, 560, -60, 560);
  paint(context, dunes, shade(context, 395, HEIGHT, '#3f8fa0', '#93bcae', '#cfd0a8'), () => {
    for (let ripple = 0; ripple < 110; ripple++) {
      const [x, y] = [random(0, 940) + 5 * Math.sin(8 * time + ripple), random(405, HEIGHT)];
      spot(context, x, y, random(10, 34), ripple % 2 ? '#ffffff22' : '#1b5a6a1c', 0.07);
    }
    for (let grain = 0; grain < 260; grain++) {
      spot(context, random(0, 940), random(415, HEIGHT), random(0.6, 2), '#35606050', 0.7);
    }
  });
}

function drawCorals(context: OffscreenContext, time: number): void {
  const random = scatter(55);
  const colours = ['#d9608c', '#8d6fd1', '#e58fa0', '#58c2b0', '#b865b8'];
  [30, 105, 255, 590, 745, 830, 895].forEach((x, index) => {
    const y = random(428, 456);
    const radius = random(30, 54);
    const sway = 0.05 * Math.sin(5 * time + index);
    drawBranch(context, x - 14, y - radius * 0.4, sway - 0.3, radius * 0.46, colours[index % 5], 4);
    drawBranch(context, x + 18, y - radius * 0.3, sway + 0.35, radius * 0.34, colours[(index + 2) % 5], 4);
    spot(context, x - 6, y + 12, radius * 1.35, '#0a3c5040', 0.2);
    const [w, h] = [radius, radius * 0.66];
    const rock = curve(
      x - w,
      y + 8,
      x - w * 0.7,
      y - h * 0.6,
      x,
      y - h,
      x + w * 0.8,
      y - h * 0.5,
      x + w,
      y + 9,
      x,
      y + 15,
    );
    paint(context, rock, shade(context, y - h, y + 14, '#5d93a0', '#2f5f7c', '#1b3d5c'), () => {
      for (let pit = 0; pit < 40; pit++) {
        spot(context, x + random(-w, w), y + random(-h, 12), random(1, 4), pit % 3 ? '#0c2a4438' : '#b8e6d040', 0.7);
      }
    });
  });
}

function drawBranch(
  context: OffscreenContext,
  x: number,
  y: number,
  angle: number,
  length: number,
  colour: string,
  depth: number,
): void {
  const tip = { x: x + length * Math.sin(angle), y: y - length * Math.cos(angle) };
  stroke(context, [{ x, y }, tip], colour, 1.2 + depth * length * 0.07);
  if (depth === 0) return;
  drawBranch(context, tip.x, tip.y, angle - 0.46, length * 0.78, colour, depth - 1);
  drawBranch(context, tip.x, tip.y, angle + 0.38, length * 0.7, colour, depth - 1);
}

function drawBubbles(context: OffscreenContext, time: number): void {
  const random = scatter(89);
  for (let mote = 0; mote < 90; mote++) {
    spot(context, random(0, 950), random(0, 420) - 12 * time, random(0.5, 1.4), '#ffffff48');
  }
  for (let bubble = 0; bubble < 22; bubble++) {
    const x = (bubble % 2 ? 96 : 858) + random(-14, 14) + 5 * Math.sin(10 * time + bubble);
    const y = 390 - ((random(0, 420) + 150 * time) % 420);
    const radius = random(1.5, 4) + (390 - y) / 130;
    spot(context, x, y, radius, '#e4fbff38');
    spot(context, x - radius * 0.3, y - radius * 0.35, radius * 0.3, '#ffffffb0');
  }
}

/** The kelp in front, behind which the fish passes. */
export function kelpAt(time: number): Figure {
  const blades = [
    { root: 452, height: 205, girth: 11, lean: -34 },
    { root: 492, height: 170, girth: 10, lean: 44 },
    { root: 472, height: 270, girth: 15, lean: 8 },
  ].map(({ root, height, girth, lean }, index) => {
    const spine = Array.from({ length: 41 }, (_, step) => {
      const rise = step / 40;
      const x = root - DRIFT * time + rise * (lean + 15 * Math.sin(rise * 6 - time * 6 + index * 2));
      const half = girth * Math.sin(Math.PI * (0.12 + 0.88 * rise)) ** 0.7 * (1 + 0.1 * Math.sin(step * 1.1));
      return { x, y: HEIGHT + 6 - rise * height, half: step === 40 ? 0 : half };
    });
    const edge = (side: number) => spine.map(({ x, y, half }) => ({ x: x + side * half, y }));
    return { outline: [...edge(-1), ...edge(1).reverse()], shadow: [...spine, ...edge(1).reverse()] };
  });
  return {
    outlines: blades.map((blade) => blade.outline),
    draw(context) {
      for (const { outline, shadow } of blades) {
        paint(context, outline, shade(context, 210, HEIGHT, '#6cc873', '#2c9460', '#11594a'));
        paint(context, shadow, '#04302c48');
      }
    },
  };
}
