/** Footage made of one picture file for each frame. */
import { InputError } from '../base/errors.ts';
import { baseName, extensionOf, type InputFile, stemOf, toInputFile } from '../base/files.ts';
import { sameSize, type Size } from '../base/geometry.ts';
import { Job } from '../base/job.ts';
import { resizeImage } from '../masks/resample.ts';
import type { RgbaImage } from '../masks/types.ts';
import { createContext, readPixels } from './canvas.ts';
import type { Footage, FootageInfo } from './contract.ts';
import { isDeep, rasterToRgba, ContrastStretch } from './deep/stretch.ts';
import { readImageSize } from './image-header.ts';
import { decodeBitmap } from './image.ts';
import { checkFrameCount } from '../formats/stacks/frame-count.ts';
import { checkFrameSize } from './limits.ts';
import { FRAME_RATE } from './pictures/describe.ts';
import { readRaster } from './pictures/raster.ts';
import { sniffPicture } from './pictures/sniff.ts';
import { Reader } from './reader.ts';

/** These say nothing of the clip, which is then named for the folder above. */
const GENERIC_FOLDER = /^(images|JPEGImages|frames)$/i;
/** Headers read on opening, spread over the set. Reading all would make a long set slow to open. */
const SURVEYED_FRAMES = 64;

/** `files` are in order. The first one sets the size. */
export async function openFrameSet(job: Job, files: InputFile[]): Promise<Footage> {
  const name = nameOfFrames(files);
  checkFrameCount(name, files.length);
  const empty = files.find((file) => file.size === 0);
  if (empty) throw new InputError(`${empty.path} is empty.`);

  const size = await uprightSize(files[0]);
  const firstStored = await storedSize(job, files[0]);
  const notes = await surveySizes(job, files, size, firstStored);
  const mixedSizes = notes.length > 0;
  const readDeep = async (index: number) => {
    const raster = await readRaster(files[index]);
    return raster && isDeep(raster) ? raster : undefined;
  };
  const stretch = (await readDeep(0)) && (await ContrastStretch.measure(job, files.length, readDeep));
  if (stretch) notes.push(stretch.note);
  const info: FootageInfo = {
    ...size,
    kind: 'frames',
    name,
    mixedSizes,
    frameCount: files.length,
    frameNames: uniqueFrameNames(files),
    timestamps: Float64Array.from(files, (_, index) => index / FRAME_RATE),
    duration: files.length / FRAME_RATE,
    hasSound: false,
    decoder: 'images',
    depth: stretch?.depth,
    notes,
  };
  const readerAt = (wanted: Size): Reader =>
    new Reader(
      { read: (index) => readFrame(files[index], wanted, stretch), close() {} },
      files.length,
      () => stretch?.levels,
    );
  async function sizeOf(index: number): Promise<Size> {
    const stored = await storedSize(new Job(), files[index]);
    return !mixedSizes && stored && firstStored && sameSize(stored, firstStored) ? size : uprightSize(files[index]);
  }
  return { info, stretch, sizeOf, reader: () => readerAt(size), coarseReader: readerAt, close() {} };
}

/** The files that are looked into on opening, the first and the last among them. */
export function surveyed(files: InputFile[]): InputFile[] {
  const count = Math.min(files.length, SURVEYED_FRAMES);
  return Array.from(
    { length: count },
    (_, step) => files[Math.round((step * (files.length - 1)) / Math.max(1, count - 1))],
  );
}

export function nameOfFrames(files: InputFile[]): string {
  if (files.length === 1) return stemOf(files[0].path);
  // Frames from several splits are named for none of them.
  const isShared = (folder: string, depth: number) => files.every(({ path }) => path.split('/')[depth] === folder);
  const folders = files[0].path.split('/').slice(0, -1).filter(isShared);
  return folders.findLast((folder) => !GENERIC_FOLDER.test(folder)) ?? folders.at(-1) ?? 'frames';
}

async function uprightSize(file: InputFile): Promise<Size> {
  const raster = await readRaster(file, { deepPng: false });
  if (raster) return { width: raster.width, height: raster.height };
  const bitmap = await decodeBitmap(file);
  const { width, height } = bitmap;
  bitmap.close();
  return { width, height };
}

/** Frames are opaque: what is transparent in the file is black. */
async function readFrame(stored: InputFile, size: Size, stretch?: ContrastStretch): Promise<RgbaImage> {
  // A file in a zip is unpacked at each asking.
  const file = toInputFile({ path: stored.path, blob: await stored.blob() });
  const raster = await readRaster(file, { deepPng: stretch !== undefined && !stretch.isPlain });
  if (raster) {
    const image = rasterToRgba(raster, stretch?.levels);
    return sameSize(image, size) ? image : resizeImage(image, size);
  }
  const bitmap = await decodeBitmap(file);
  const context = createContext(size);
  context.fillRect(0, 0, size.width, size.height);
  context.drawImage(bitmap, 0, 0, size.width, size.height);
  bitmap.close();
  return readPixels(context);
}

async function storedSize(job: Job, file: InputFile): Promise<Size | undefined> {
  const blob = await file.blob();
  const kind = await sniffPicture(blob);
  if (kind === 'exr') return (await (await import('../formats/exr/open-exr.ts')).openExr(file)).size;
  if (kind !== 'tiff') return readImageSize(blob);
  return (await (await import('../formats/tiff/open-tiff.ts')).openTiff(job, file)).size;
}

/** Refuses files that are not pictures, and notes frames of another size. */
async function surveySizes(job: Job, files: InputFile[], size: Size, firstStored?: Size): Promise<string[]> {
  const sample = surveyed(files);
  const notes: string[] = [];
  for (let step = 1; step < sample.length; step++) {
    job.advance('Reading frames', step, sample.length);
    const file = sample[step];
    const stored = await storedSize(job, file);
    if (stored) checkFrameSize(file.path, stored);
    if (stored && (notes.length > 0 || (firstStored && sameSize(stored, firstStored)))) continue;
    const upright = await uprightSize(file);
    if (sameSize(upright, size) || notes.length > 0) continue;
    notes.push(
      `The frames differ in size (${baseName(file.path)} is ${upright.width}×${upright.height}). ` +
        `All are stretched to the first one's ${size.width}×${size.height}.`,
    );
  }
  return notes;
}

/** Stems, told apart by extension where two are equal. Case is ignored, as some file systems ignore it. */
export function uniqueFrameNames(files: Pick<InputFile, 'path'>[]): string[] {
  const stems = new Set(files.map((file) => stemOf(file.path).toLowerCase()));
  const used = new Set<string>();
  return files.map(({ path }) => {
    const stem = stemOf(path);
    let name = stem;
    const isTaken = () => used.has(name.toLowerCase()) || (name !== stem && stems.has(name.toLowerCase()));
    for (let copy = 1; isTaken(); copy++) name = `${stem}_${extensionOf(path)}${copy > 1 ? copy : ''}`;
    used.add(name.toLowerCase());
    return name;
  });
}
