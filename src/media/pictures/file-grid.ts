/** One recording in many files: one for each time, slice or channel, or for each of them all. */
import { LRUCache } from 'lru-cache';
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile } from '../../base/files.ts';
import { Job } from '../../base/job.ts';
import { wordsOf } from '../../formats/reading/name-numbers.ts';
import { checkFrameCount } from '../../formats/stacks/frame-count.ts';
import { type FileGrid, gridOfFiles } from '../../formats/stacks/named-axes.ts';
import { type Axes, planeCount, type Planes, withTime } from '../../formats/stacks/planes.ts';
import { COLOUR_TYPE } from '../../masks/png-decode.ts';
import { readBytes } from '../bytes.ts';
import type { Footage } from '../contract.ts';
import { nameOfFrames, uniqueFrameNames } from '../frame-set.ts';
import { planesFootage } from './planes-footage.ts';
import { readPngRaster } from './raster.ts';
import { sniffPicture } from './sniff.ts';

/** Enough for the channels of a frame, which are read side by side. */
const OPEN_FILES = 8;
/** A name with this counts times, and not wells or samples. */
const TIME_IN_NAME = /(^|[^a-z])(t|tp|time|frame) ?\d+/;

/** Undefined for plain frames, for unrelated stacks, and if it would not give `frameCount` frames. */
export async function openFileGrid(
  job: Job,
  given: InputFile[],
  frameCount?: number,
): Promise<{ footage: Footage; files: InputFile[] } | undefined> {
  const extension = extensionOf(given[0].path);
  if (!/^(tiff?|png)$/.test(extension) || given.some(({ path }) => extensionOf(path) !== extension)) return undefined;
  const grid = gridOfFiles(given);
  // PNG frames are far more often frames alone.
  if (!grid || (extension === 'png' && grid.names.length === given.length)) return undefined;
  const outer = { times: grid.files.length, slices: grid.files[0].length, channels: grid.files[0][0].length };
  const inner = await openPlanes(job, grid.files[0][0][0]);
  const placed = inner && placeAxes(grid, outer, inner);
  if (!inner || !placed) return undefined;

  const files = grid.files.flat(2);
  const name = outer.times === 1 && grid.names[0] ? grid.names[0] : nameOfFrames(files);
  const planes = withTime(joined(name, grid, outer, placed));
  if (planes.times !== (frameCount ?? planes.times)) return undefined;
  checkFrameCount(name, planes.times);
  const frameNames = uniqueFrameNames(grid.names.map((stem) => ({ path: `${stem || name}.${extension}` })));
  const naming = planes.times === outer.times && { kind: 'frames' as const, frameNames };
  return { footage: await planesFootage(job, planes, { name, notes: [], ...naming }), files };
}

/** What one file holds, as axes of the whole. Undefined if the files do not make one recording. */
function placeAxes({ names }: FileGrid<InputFile>, outer: Axes, inner: Planes): Axes | undefined {
  const { times, slices, channels } = inner;
  if (planeCount(inner) === 1) {
    // One number alone counts frames, whatever letter it has.
    const counted = [outer.times, outer.slices, outer.channels].filter((length) => length > 1);
    return counted.length > 1 ? { times, slices, channels } : undefined;
  }
  if ((outer.channels > 1 && channels > 1) || (outer.slices > 1 && times > 1 && slices > 1)) return undefined;
  const length = withTime(inner).times;
  if (length === 1) return { times, slices, channels };
  // A stack with one unnamed axis runs along the one that the names do not count.
  const isPlain = times === 1 || slices === 1;
  const own = length === channels && times * slices === 1 ? 1 : channels;
  if (outer.times === 1) {
    if (planeCount(outer) === 1) return undefined;
    return outer.slices > 1 ? { times: length, slices: 1, channels: own } : { times, slices, channels };
  }
  const areTimes = names.every((name) => TIME_IN_NAME.test(wordsOf(name)));
  return areTimes && isPlain && outer.slices === 1 ? { times: 1, slices: length, channels: own } : undefined;
}

/** Each axis is either among the files or within them. */
function joined(name: string, { files }: FileGrid<InputFile>, outer: Axes, inner: Axes): Planes {
  const opened = new LRUCache<InputFile, Promise<Planes | undefined>>({
    max: OPEN_FILES,
    memoMethod: (file) => openPlanes(new Job(), file),
  });
  async function planesOf(file: InputFile): Promise<Planes> {
    const planes = await opened.memo(file);
    // Frames that hold their own channels need not have equally many.
    const isOneFrame = inner.channels === planeCount(inner) && planes?.channels === (planes && planeCount(planes));
    if (planes && (planeCount(planes) === planeCount(inner) || (inner.channels > 1 && isOneFrame))) return planes;
    throw new InputError(`${file.path} does not hold as many grey pictures as ${files[0][0][0].path}.`);
  }
  return {
    name,
    times: outer.times * inner.times,
    slices: outer.slices * inner.slices,
    channels: outer.channels * inner.channels,
    async plane(time, slice, channel) {
      const own = await planesOf(files[time % outer.times][slice % outer.slices][channel % outer.channels]);
      // The file may call its axes otherwise, but has them in the same order.
      const index =
        ((time % inner.times) * inner.slices + (slice % inner.slices)) * inner.channels + (channel % inner.channels);
      const depth = Math.floor((index % planeCount(own)) / own.channels);
      return own.plane(Math.floor(depth / own.slices), depth % own.slices, index % own.channels);
    },
  };
}

/** Undefined unless the file is a TIFF or a grey PNG. */
async function openPlanes(job: Job, file: InputFile): Promise<Planes | undefined> {
  const blob = await file.blob();
  const kind = await sniffPicture(blob);
  if (kind === 'tiff') return (await import('../../formats/tiff/open-tiff.ts')).openTiff(job, file);
  if (kind !== 'still' && kind !== 'deep-png') return undefined;
  const header = await readBytes(blob, 24, 2);
  if (header.getUint8(0) < 8 || header.getUint8(1) !== COLOUR_TYPE.grey) return undefined;
  return { name: file.path, times: 1, slices: 1, channels: 1, plane: () => readPngRaster(file) };
}
