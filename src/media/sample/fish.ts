import type { OffscreenContext } from '../canvas.ts';
import { curve, enter, type Figure, type Polygon, paint, place, shade, spot, stroke } from './shapes.ts';

const BODY = curve(72, 4, 60, -20, 28, -38, -12, -38, -46, -22, -68, -11, -68, 11, -44, 22, -8, 37, 30, 35, 60, 21);
const TAIL = curve(6, -10, -18, -25, -38, -20, -44, 0, -38, 20, -18, 25, 6, 10);
const FINS = [
  curve(34, -30, 20, -50, 0, -53, -16, -44, -32, -50, -50, -38, -52, -16, -10, -20),
  curve(24, 28, 18, 50, 2, 56, -4, 44, 0, 28),
  curve(-18, 26, -28, 44, -46, 42, -52, 28, -46, 14),
];
const SIDE_FIN = curve(0, -5, -16, -11, -29, -3, -27, 11, -12, 12, 0, 5);
const BANDS = [
  curve(40, -50, 44, -20, 39, 8, 42, 50, 28, 50, 23, 10, 27, -20, 26, -50),
  curve(-4, -60, -2, -24, 8, -2, -3, 20, -4, 50, -19, 50, -19, 0, -20, -60),
  curve(-54, -30, -52, 0, -54, 30, -63, 30, -62, 0, -63, -30),
];
const INK = '#24140f';

/** A clownfish that crosses from the left, diving and climbing. `time` runs from 0 to 1. */
export function fishAt(time: number): Figure {
  const pose = {
    x: 150 + 540 * time,
    y: 300 + 42 * Math.sin(5.2 * time - 0.4),
    angle: 0.36 * Math.cos(5.2 * time - 0.4) - 0.1,
    scaleX: 0.98 + 0.06 * Math.cos(7 * time),
    scaleY: 1,
  };
  const beat = Math.sin(time * 28);
  const tail = place(TAIL, { x: -64, y: 0, angle: 0.18 * beat, scaleX: 0.88 + 0.12 * Math.cos(time * 28), scaleY: 1 });
  return {
    outlines: [BODY, tail, ...FINS].map((outline) => place(outline, pose)),
    draw(context) {
      enter(context, pose);
      for (const fin of [tail, ...FINS]) drawFin(context, fin);
      drawBody(context);
      drawFin(context, place(SIDE_FIN, { x: 22, y: 10, angle: 0.3 * beat - 0.35, scaleX: 1, scaleY: 1 }));
    },
  };
}

function drawFin(context: OffscreenContext, fin: Polygon): void {
  paint(context, fin, '#f9841c', () => {
    for (let point = 0; point < fin.length; point += 2) stroke(context, [{ x: 20, y: 0 }, fin[point]], '#a83c0638', 1);
    stroke(context, fin, INK, 5);
  });
}

function drawBody(context: OffscreenContext): void {
  paint(context, BODY, shade(context, -38, 38, '#f2600c', '#ff8a1e', '#ffa534'), () => {
    for (let scale = 0; scale < 260; scale++) {
      const [row, column] = [scale % 13, Math.floor(scale / 13)];
      spot(context, 30 - column * 5.5 + (row % 2) * 2.7, row * 6 - 36, 1.7, '#b83e0026');
    }
    for (const band of BANDS) {
      stroke(context, band, INK, 5);
      paint(context, band, '#fbf8f0');
    }
    paint(context, BODY, shade(context, -38, 38, '#ffffff30', '#ffffff28', '#ffffff00', '#40100018', '#30102070'));
    spot(context, 54, -6, 6.5, '#ffd9a0');
    spot(context, 54.5, -6, 4.6, INK);
    spot(context, 56, -8, 1.5, '#fff');
    stroke(context, curve(73, 7, 67, 10, 61, 9, 67, 10.5), '#7a2a08', 1.4);
  });
}
