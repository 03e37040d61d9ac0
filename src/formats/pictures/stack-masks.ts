/** A TIFF as masks. Its slices are projected, and its channels are objects, unless the footage has as many and shows one. */
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { sameSize } from '../../base/geometry.ts';
import { Job } from '../../base/job.ts';
import type { ClipLayout } from '../contract.ts';
import { channelAt, fitted, type Planes, withTime } from '../stacks/planes.ts';
import { fromRaster } from './from-raster.ts';
import { numberedLayers } from './numbered-layers.ts';
import type { MaskFile } from './types.ts';

/** `runsInTime` tells whether the file's pages, of which there are so many, count frames, or are all of one frame. */
export async function openStackMasks(
  job: Job,
  file: InputFile,
  clip: ClipLayout,
  runsInTime: (length: number) => boolean,
): Promise<MaskFile> {
  const { path } = file;
  const { openTiff } = await import('../tiff/open-tiff.ts');
  async function openPlanes(own: Job): Promise<Planes> {
    const tiff = await openTiff(own, file);
    const planes = withTime(tiff);
    const { times, slices, channels, plane } = planes;
    if (times === 1) return planes;
    if (slices > 1 || runsInTime(times)) return fitted(tiff, clip.frameNames.length);
    if (times === clip.planes?.slices || tiff.slices > 1 || channels > 1)
      return { ...planes, times: 1, slices: times, plane: (_, slice, channel) => plane(slice, 0, channel) };
    return { ...planes, times: 1, channels: times, plane: (_time, _slice, channel) => plane(channel, 0, 0) };
  }
  const opened = await openPlanes(job);
  const { times: count, slices, channels } = opened;
  // A file for each frame is opened for each reading, since one from a zip would otherwise stay unpacked.
  const kept = count > 1 ? opened : undefined;
  const slice = chosenSlice(slices, clip);
  const channel = channels === 1 ? 0 : channels === clip.planes?.channels ? clip.planes.choice?.channel : undefined;
  const notes = slices > 1 ? [sliceNote(slices, slice)] : [];
  if (channel !== undefined) {
    const rasterAt = async (time: number) => channelAt(kept ?? (await openPlanes(new Job())), time, channel, slice);
    return { count, notes, picture: async (time) => fromRaster(await rasterAt(time), path) };
  }
  return {
    count,
    notes,
    async layers(time) {
      const planes = kept ?? (await openPlanes(new Job()));
      const { width, height } = await planes.plane(time, 0, 0);
      return numberedLayers(path, { width, height }, channels, async (layer) => {
        const raster = await channelAt(planes, time, layer, slice);
        if (sameSize(raster, { width, height })) return raster;
        throw new InputError(`The channels of ${path} differ in size.`);
      });
    },
  };
}

/** The footage's, if it has so many. */
export function chosenSlice(slices: number, { planes }: ClipLayout): number | undefined {
  const slice = planes?.choice?.slice;
  return slices === planes?.slices && typeof slice === 'number' ? slice : undefined;
}

export function sliceNote(slices: number, slice: number | undefined): string {
  const reading = slice === undefined ? 'They were laid over each other' : `Slice ${slice} was read, as in the footage`;
  return `The masks have ${slices} slices for each frame. ${reading}.`;
}
