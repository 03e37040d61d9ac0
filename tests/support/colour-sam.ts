/** A stand-in for SAM that follows the red level under an object's latest mask in memory, so a bad memory makes it drift. */
import type { Box } from '../../src/base/geometry.ts';
import { cropPlane, mapPlane } from '../../src/masks/resample.ts';
import type { Plane } from '../../src/masks/types.ts';
import type { ImageEmbedding, SamGraphs } from '../../src/networks/sam/contract.ts';
import type { Runtime } from '../../src/runtime/contract.ts';

const ABSENT = -1;

interface SamLog {
  encoded: number;
  recalled: object[];
  /** The area of each remembered mask, in pixels of the window. */
  remembered: number[];
  iou(): number;
  objectScore(): number;
}

export function colourSam(runtime: Runtime, side: number, log: SamLog): SamGraphs {
  const within = async ({ coarse }: ImageEmbedding, { x, y, width, height }: Box, scale: number) => {
    const all = { width: side, height: side, data: await coarse.read() };
    const part = cropPlane(all, { x: 16 * x, y: 16 * y, width: 16 * width, height: 16 * height });
    const size = { width: scale * width, height: scale * height };
    const step = 16 / scale;
    const data = Float32Array.from({ length: size.width * size.height }, (_, i) => {
      const [row, column] = [Math.floor(i / size.width), i % size.width].map((at) => Math.floor((at + 0.5) * step));
      return part.data[row * part.width + column];
    });
    return { ...size, data };
  };
  const colourUnder = async (features: ImageEmbedding, area: Box, mask: Plane) => {
    const counts = new Float32Array(256);
    (await within(features, area, 16)).data.forEach((level, i) => (counts[level] += mask.data[i]));
    return counts.indexOf(Math.max(...counts));
  };
  return {
    side,
    partHolding: (area) => area,
    async encodeImage({ data }, part = { x: 0, y: 0, width: side / 16, height: side / 16 }) {
      log.encoded++;
      const levels = new Float32Array(side * side);
      for (let y = 16 * part.y; y < 16 * (part.y + part.height); y++) {
        for (let x = 16 * part.x; x < 16 * (part.x + part.width); x++) levels[y * side + x] = data[4 * (y * side + x)];
      }
      const coarse = runtime.tensor(levels, [side, side]);
      return { coarse, middle: coarse.retain(), fine: coarse.retain() };
    },
    async attendAndDecode(features, area, { references, recent, pointers }) {
      log.recalled.push({
        roi: area,
        references: references.length,
        recent: recent.length,
        distances: pointers.map((one) => one.distance),
      });
      const colours = await Promise.all([...recent, ...references].map(async ({ values }) => (await values.read())[0]));
      const colour = colours.find((level) => level !== ABSENT);
      const logits = mapPlane(await within(features, area, 4), (level) => (level === colour ? 8 : -8));
      const candidate = { logits, iou: log.iou(), pointer: () => new Float32Array(1) };
      return {
        singleMask: candidate,
        multimask: [candidate],
        objectScore: logits.data.includes(8) ? log.objectScore() : -9,
      };
    },
    decode: () => Promise.reject(new Error('Tracking needs no prompts.')),
    async encodeMemory(features, area, mask, present) {
      log.remembered.push(mask.data.reduce((sum, share) => sum + share, 0));
      return {
        roi: area,
        values: runtime.tensor(Float32Array.of(present ? await colourUnder(features, area, mask) : ABSENT), [1, 1]),
      };
    },
    pointerOf: async () => new Float32Array(1),
    warmUp: async () => {},
    dispose: async () => {},
  };
}
