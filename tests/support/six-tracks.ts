/** Six discs that walk along their rows, and tracks of them in which two swap and one has a gap. */
import { encodeIndexedPng, encodeRgbaPng } from '../../src/masks/png.ts';

export const SIX = { width: 320, height: 180, frames: 24 };
export const SWAP = { a: 2, b: 5, first: 10 };
export const GAP = { object: 4, first: 14, last: 17 };

const SIZE = { width: SIX.width, height: SIX.height };

export function trueLabels(frame) {
  const data = new Uint8Array(SIX.width * SIX.height).map((_, index) => {
    const [x, y] = [index % SIX.width, Math.floor(index / SIX.width)];
    const row = Math.floor(y / 30);
    return Math.hypot(x - (40 + 25 * row + 4 * frame), y - (30 * row + 15)) < 10 ? row + 1 : 0;
  });
  return { ...SIZE, data };
}

function faultyLabels(frame) {
  const swapped = frame >= SWAP.first ? { [SWAP.a]: SWAP.b, [SWAP.b]: SWAP.a } : {};
  const gone = frame >= GAP.first && frame <= GAP.last ? { [GAP.object]: 0 } : {};
  return { ...SIZE, data: trueLabels(frame).data.map((id) => swapped[id] ?? gone[id] ?? id) };
}

function picture(frame) {
  const colours = [...trueLabels(frame).data].flatMap((id) => (id ? [220, 170, 60, 255] : [50, 90, 130, 255]));
  return { ...SIZE, data: new Uint8ClampedArray(colours) };
}

const filesOf = (encode) =>
  Array.from({ length: SIX.frames }, (_, frame) => ({
    name: `${String(frame).padStart(3, '0')}.png`,
    mimeType: 'image/png',
    buffer: Buffer.from(encode(frame)),
  }));

export const sixFrames = () => filesOf((frame) => encodeRgbaPng(picture(frame)));
export const sixTracks = () => filesOf((frame) => encodeIndexedPng(faultyLabels(frame)));
