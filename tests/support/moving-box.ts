/** A clip of 8 frames in which a box of 20×30 moves to the right, for the tests of other tools' files. */
import type { Box } from '../../src/base/geometry.ts';
import type { ClipLayout, ImportOptions, MaskImport } from '../../src/formats/contract.ts';
import { areaOf } from '../../src/masks/cropped.ts';
import { clipOf, file, read } from './masks.ts';

export const [W, H] = [160, 90];
export const FRAMES = [0, 1, 2, 3, 4, 5, 6, 7];
export const padded = (number: number, digits = 5): string => String(number).padStart(digits, '0');

export const video: ClipLayout = {
  ...clipOf(8, { width: W, height: H }),
  timestamps: Float64Array.from(FRAMES, (frame) => frame / 10),
};

export function picturesOf(names: string[]): ClipLayout {
  return { ...clipOf(names, { width: W, height: H }), name: 'frames', fileNames: names.map((name) => `${name}.jpg`) };
}
export const pictures = picturesOf(FRAMES.map((frame) => padded(frame)));

export const boxAt = (frame: number, y = 20, height = 30): Box => ({ x: 10 + 12 * frame, y, width: 20, height });

export function cornersOf({ x, y, width, height }: Box): number[][] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}

export function readAll(
  contents: Record<string, string | Uint8Array | object>,
  clip = video,
  options: Partial<ImportOptions> = {},
): Promise<MaskImport> {
  const files = Object.entries(contents).map(([path, content]) =>
    file(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content)),
  );
  return read(files, clip, 0, options);
}

type Placed = Box & { frame: number; area: number };

/** For each object, where it is on each of its frames. */
export async function tracksOf(found: MaskImport): Promise<Placed[][]> {
  const placed = async (id: number, frame: number): Promise<Placed> => {
    const mask = (await found.masks!(frame)).get(id)!;
    return { frame, ...mask.box, area: areaOf(mask) };
  };
  return Promise.all(found.objects.map(({ id, frames }) => Promise.all(frames.map((frame) => placed(id, frame)))));
}

/** The moving box, as `tracksOf` gives it. */
export function track(frames = FRAMES, y = 20, height = 30, area = 20 * height): Placed[] {
  return frames.map((frame) => ({ frame, ...boxAt(frame, y, height), area }));
}
