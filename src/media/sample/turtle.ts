import type { OffscreenContext } from '../canvas.ts';
import { curve, enter, type Figure, type Polygon, paint, place, scatter, shade, spot, stroke } from './shapes.ts';

const SHELL = curve(70, -2, 48, -32, 6, -48, -44, -38, -80, -10, -92, 8, -50, 15, 10, 16, 52, 11);
const BELLY = curve(68, 4, 48, 26, 0, 35, -50, 28, -80, 10, 0, 0);
const HEAD = curve(52, -8, 80, -12, 98, -23, 120, -21, 135, -7, 130, 5, 108, 12, 82, 15, 52, 22);
const FLIPPER = curve(12, -6, 20, 22, 4, 54, -30, 80, -62, 88, -40, 62, -20, 34, -14, 2);
const PLATES = [
  curve(52, -16, 40, -29, 24, -34, 22, -16, 30, -1, 52, -2),
  curve(15, -36, -2, -40, -16, -36, -18, -16, -8, 2, 20, 1, 14, -16),
  curve(-24, -35, -40, -31, -50, -22, -47, -8, -40, 2, -17, 2, -25, -16),
  curve(-57, -19, -70, -9, -77, 2, -62, 3, -49, 2, -54, -8),
];

/** A green turtle that rows in from the right, and comes nearer as it levels out. `time` runs from 0 to 1. */
export function turtleAt(time: number): Figure {
  const size = 0.92 + 0.18 * time;
  const pose = {
    x: 660 - 390 * time,
    y: 165 - 48 * Math.sin(2.6 * time),
    angle: 0.24 - 0.5 * time,
    scaleX: -size,
    scaleY: size,
  };
  const row = Math.sin(time * 9);
  const far = place(FLIPPER, { x: 48, y: 12, angle: 0.3 * row - 0.62, scaleX: 0.72, scaleY: 0.72 });
  const hind = place(FLIPPER, { x: -62, y: 16, angle: 0.62 - 0.2 * row, scaleX: 0.7, scaleY: 0.46 });
  const near = place(FLIPPER, { x: 38, y: 20, angle: 0.42 * row + 0.1, scaleX: 1, scaleY: 0.92 });
  return {
    outlines: [far, hind, HEAD, BELLY, SHELL, near].map((outline) => place(outline, pose)),
    draw(context) {
      enter(context, pose);
      drawSkin(context, far, '#77875a');
      drawSkin(context, hind, '#a5ad72');
      drawSkin(context, HEAD, '#cfd096');
      spot(context, 116, -9, 6, '#e9e4b6');
      spot(context, 116.5, -9, 4.4, '#17150e');
      spot(context, 118, -10.6, 1.3, '#fff');
      stroke(context, curve(131, 0, 121, 3, 109, 2, 121, 3.5), '#3a3a1e', 1.3);
      paint(context, BELLY, shade(context, 10, 36, '#f1e2a8', '#a89f68'));
      drawShell(context);
      drawSkin(context, near, '#c5c88c');
    },
  };
}

/** Scales are strung between opposite points of the outline, so that they move with the limb. */
function drawSkin(context: OffscreenContext, limb: Polygon, colour: string): void {
  const random = scatter(11);
  paint(context, limb, colour, () => {
    for (let point = 2; point < limb.length / 2; point += 2) {
      const [a, b] = [limb[point], limb[limb.length - 1 - point]];
      for (const across of [0.1, 0.36, 0.62]) {
        const share = across + random(-0.05, 0.05);
        spot(context, a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share, random(2, 3.8), '#4f5428b0', 0.85);
      }
    }
    stroke(context, limb, '#26361e38', 9);
    stroke(context, limb, '#26361e70', 2.5);
  });
}

function drawShell(context: OffscreenContext): void {
  const random = scatter(5);
  paint(context, SHELL, '#d3b56c', () => {
    stroke(context, SHELL, '#6d5226', 14);
    for (const plate of PLATES) {
      paint(context, plate, shade(context, -40, 4, '#a5702c', '#5c3a1a'), () => {
        for (let streak = 0; streak < plate.length; streak += 2) {
          stroke(context, [plate[4], plate[streak]], random(0, 1) < 0.5 ? '#f0c06030' : '#24120640', 1.8);
        }
      });
    }
    for (let x = -78; x < 66; x += 14)
      stroke(
        context,
        [
          { x, y: 4 },
          { x: x - 2, y: 18 },
        ],
        '#d3b56c',
        1.4,
      );
    paint(context, SHELL, shade(context, -48, 16, '#eaffff58', '#ffffff08', '#00000000', '#04202840'));
  });
}
