/** A striped ball that rolls over a chequered floor, with its true masks. */
import { execFileSync } from 'node:child_process';
import type { Point, Size } from '../../src/base/geometry.ts';
import { encodeRgbaPng } from '../../src/masks/png.ts';
import type { LabelMap, RgbaImage } from '../../src/masks/types.ts';

export const BALL_SIZE = { width: 320, height: 180 };

/** It crosses the picture in 24 frames, and then rolls back. */
export function ballCentre(frame: number, { width, height }: Size = BALL_SIZE): Point {
  const along = 24 - Math.abs((frame % 48) - 24);
  return { x: width * (0.25 + along / 48), y: height * (0.4 + along / 120) };
}

export function ballLabels(frame: number, size: Size = BALL_SIZE): LabelMap {
  const centre = ballCentre(frame, size);
  const data = new Uint8Array(size.width * size.height).map((_, index) => {
    const [x, y] = [(index % size.width) + 0.5, Math.floor(index / size.width) + 0.5];
    return Number(Math.hypot(x - centre.x, y - centre.y) < size.height / 5);
  });
  return { ...size, data };
}

/** The floor of each shot. The first is the usual one. */
const FLOORS = [
  { side: 20, dark: [60, 110, 160] },
  { side: 33, dark: [40, 130, 50] },
  { side: 13, dark: [120, 50, 130] },
];

function ballPicture(frame: number, shot: number): RgbaImage {
  const { side, dark } = FLOORS[shot];
  const { width, height, data: ball } = ballLabels(frame);
  const data = new Uint8ClampedArray(width * height * 4);
  for (let index = 0; index < ball.length; index++) {
    const [x, y] = [index % width, Math.floor(index / width)];
    const floor = (Math.floor(x / side) + Math.floor(y / side)) % 2 ? dark : dark.map((level) => level + 10);
    const stripe = 20 * Math.sin((x - ballCentre(frame).x + y) / 4);
    data.set([...(ball[index] ? [230, 160 + stripe, 40] : floor), 255], index * 4);
  }
  return { width, height, data };
}

/** As a file chooser takes them. At each of up to two `cuts`, the floor changes. */
export function ballFrames(count: number, cuts: number[] = []): { name: string; mimeType: string; buffer: Buffer }[] {
  return Array.from({ length: count }, (_, frame) => ({
    name: `${String(frame).padStart(3, '0')}.png`,
    mimeType: 'image/png',
    buffer: Buffer.from(encodeRgbaPng(ballPicture(frame, cuts.filter((cut) => cut <= frame).length))),
  }));
}

/** Writes an H.264 video at 10 frames a second, enlarged to `size`. */
export function writeBallVideo(path: string, count: number, { width, height }: Size = BALL_SIZE): string {
  const input = Buffer.concat(ballFrames(count).map(({ buffer }) => buffer));
  const source = ['-v', 'error', '-y', '-f', 'image2pipe', '-framerate', '10', '-i', '-'];
  const encoding = ['-vf', `scale=${width}:${height}`, '-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p'];
  execFileSync('ffmpeg', [...source, ...encoding, path], { input });
  return path;
}
