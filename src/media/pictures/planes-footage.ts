/** Footage whose frames are made of a stack's slices and channels. */
import { sameSize } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { frameOfPlanes, type Planes } from '../../formats/stacks/planes.ts';
import { resizeImage } from '../../masks/resample.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Depth, Footage, FootageInfo, FootageLook, Levels } from '../contract.ts';
import { isDeep, rasterToRgba, ContrastStretch, SURVEYED_FRAMES } from '../deep/stretch.ts';
import { Reader } from '../reader.ts';
import { describePictures } from './describe.ts';

/** Channels past these have the levels of the first three, so that a spectrum is not slow to open. */
const MEASURED_CHANNELS = 8;
/** This stride shares no factor with the number of surveyed frames, so each of them is at another depth. */
const DEPTH_STRIDE = 5;

export async function planesFootage(
  job: Job,
  planes: Planes,
  own: Pick<FootageInfo, 'name' | 'notes'> & Partial<Pick<FootageInfo, 'kind' | 'frameNames'>>,
): Promise<Footage> {
  const { times, slices, channels } = planes;
  const first = await planes.plane(0, 0, 0);
  const depths = isDeep(first) ? await measureChannels(job, planes) : undefined;
  const stretch = depths && new ContrastStretch(spanning(depths.slice(0, 3)));
  const notes = [...own.notes, ...notesOn(planes), ...(stretch ? [stretch.note] : [])];
  if (!sameSize(first, await planes.plane(times - 1, 0, 0))) {
    notes.push(
      `The pictures of ${planes.name} differ in size. All are stretched to the first one's ${first.width}×${first.height}.`,
    );
  }
  const info: FootageInfo = {
    ...describePictures(own.name, first, Array<number>(times).fill(0)),
    ...own,
    notes,
    depth: stretch?.depth,
    planes: slices * channels > 1 ? { slices, channels, depths } : undefined,
  };

  const look: FootageLook = {};
  async function read(index: number): Promise<RgbaImage> {
    const { plane, levels = (depths?.[plane?.channel ?? -1] ?? info.depth)?.automatic } = look;
    const image = rasterToRgba(await frameOfPlanes(planes, index, plane), levels);
    return sameSize(image, info) ? image : resizeImage(image, info);
  }
  return {
    info,
    stretch: stretch && { set: (levels) => (look.levels = levels) },
    choosePlane: (plane) => (look.plane = plane),
    reader: () => new Reader({ read, close() {} }, times, () => look),
    close() {},
  };
}

/** From single planes, spread over both time and depth: projections would take the whole stack's reading. */
async function measureChannels(job: Job, { times, slices, channels, plane }: Planes): Promise<Depth[]> {
  const count = slices > 1 ? SURVEYED_FRAMES : times;
  const timeAt = (step: number): number => Math.round((step * (times - 1)) / Math.max(1, count - 1));
  const sliceAt = (step: number): number => Math.floor(((((step * DEPTH_STRIDE) % count) + 0.5) * slices) / count);
  const depths: Depth[] = [];
  for (let channel = 0; channel < Math.min(channels, MEASURED_CHANNELS); channel++) {
    depths.push(
      (await ContrastStretch.measure(job, count, (step) => plane(timeAt(step), sliceAt(step), channel))).depth,
    );
  }
  return depths;
}

function spanning(depths: Depth[]): Depth {
  const span = (part: keyof Depth): Levels => ({
    low: Math.min(...depths.map((depth) => depth[part].low)),
    high: Math.max(...depths.map((depth) => depth[part].high)),
  });
  return { automatic: span('automatic'), range: span('range') };
}

function notesOn({ name, slices, channels }: Planes): string[] {
  const colours = channels > 2 ? 'The first three are red, green and blue' : 'They are red and green';
  return [
    slices > 1 &&
      `${name} has ${slices} slices at each time. A frame is their maximum, unless a slice or their mean is chosen (Settings, or --slice).`,
    channels > 1 && `${name} has ${channels} channels. ${colours}, unless one is chosen (Settings, or --channel).`,
  ].filter((note) => note !== false);
}
