/** A microscope's recording: a picture for each time, z slice and channel. */
import { InputError } from '../../base/errors.ts';
import { sameSize } from '../../base/geometry.ts';
import type { Raster, Samples } from '../tiff/contract.ts';

export interface Axes {
  times: number;
  slices: number;
  channels: number;
}

export interface Planes extends Axes {
  /** For messages. */
  name: string;
  plane(time: number, slice: number, channel: number): Promise<Raster>;
}

export const PROJECTIONS = ['max', 'mean'] as const;

/** What a frame shows of its planes. Numbers count from 0. */
export interface PlaneChoice {
  /** One slice, or a projection of all. `max` by default. */
  slice?: number | (typeof PROJECTIONS)[number];
  /** One channel, in grey. By default the first three are red, green and blue. */
  channel?: number;
}

/** With no more channels than this and no other axis, they are one picture's. tifffile calls any stack's pages channels. */
const MOST_CHANNELS = 4;

export function planeCount({ times, slices, channels }: Axes): number {
  return times * slices * channels;
}

/** A stack of one time is stepped through along the axis that it has. */
export function withTime(planes: Planes): Planes {
  const { times, slices, channels, plane } = planes;
  if (times > 1) return planes;
  if (slices > 1) return slicesAsFrames(planes);
  if (channels <= MOST_CHANNELS) return planes;
  return { ...planes, times: channels, channels: 1, plane: (time) => plane(0, 0, time) };
}

/** The reading that gives so many frames: by time, with each slice as a frame, or with each page. By time if none does. */
export function fitted(stack: Planes & { pages: Planes }, frames: number | undefined): Planes {
  const readings = [withTime(stack), slicesAsFrames(stack), stack.pages];
  return readings.find(({ times }) => times === frames) ?? readings[0];
}

function slicesAsFrames(planes: Planes): Planes {
  const { times, slices, plane } = planes;
  return {
    ...planes,
    times: times * slices,
    slices: 1,
    plane: (time, _, channel) => plane(Math.floor(time / slices), time % slices, channel),
  };
}

/** A choice that the planes do not have counts as none. */
export async function frameOfPlanes(planes: Planes, time: number, choice: PlaneChoice = {}): Promise<Raster> {
  const { slice, channel = Infinity } = choice;
  if (planes.channels === 1) return channelAt(planes, time, 0, slice);
  const wanted = channel < planes.channels ? [channel] : [0, 1, 2].slice(0, planes.channels);
  const parts = await Promise.all(wanted.map((each) => channelAt(planes, time, each, slice)));
  const [first] = parts;
  if (parts.length === 1) return { ...first, palette: undefined };
  for (const part of parts) checkAlike(planes, first, part);
  // Channels that were saved in their colours are laid over each other.
  if (first.channels > 1) return { ...first, values: parts.map(({ values }) => values).reduce(keepHighest) };
  return { ...first, palette: undefined, channels: 3, values: asColour(parts.map(({ values }) => values)) };
}

/** One slice of one channel, or their projection. It holds two planes at a time. */
export async function channelAt(
  planes: Planes,
  time: number,
  channel: number,
  slice: PlaneChoice['slice'],
): Promise<Raster> {
  const { slices } = planes;
  if (typeof slice === 'number' && slice < slices) return planes.plane(time, slice, channel);
  const first = await planes.plane(time, 0, channel);
  if (slices === 1) return first;
  const { values } = first;
  const sums = slice === 'mean' ? Float64Array.from(values) : undefined;
  for (let other = 1; other < slices; other++) {
    const next = await planes.plane(time, other, channel);
    checkAlike(planes, first, next);
    if (sums) for (let i = 0; i < sums.length; i++) sums[i] += next.values[i];
    else keepHighest(values, next.values);
  }
  const areWhole = !(values instanceof Float32Array || values instanceof Float64Array);
  sums?.forEach((sum, i) => (values[i] = areWhole ? Math.round(sum / slices) : sum / slices));
  return first;
}

function checkAlike({ name }: Planes, a: Raster, b: Raster): void {
  if (sameSize(a, b) && a.channels === b.channels && a.values.constructor === b.values.constructor) return;
  throw new InputError(`The slices or channels of ${name} differ in size or depth, so they cannot make one frame.`);
}

function keepHighest(target: Samples, other: Samples): Samples {
  for (let i = 0; i < target.length; i++) if (other[i] > target[i]) target[i] = other[i];
  return target;
}

/** Up to three grey channels as red, green and blue. Each of `planes` has `step` of them, interleaved. */
export function asColour(planes: Samples[], step = 1): Samples {
  const pixels = planes[0].length / step;
  const colour = new (planes[0].constructor as new (length: number) => Samples)(pixels * 3);
  for (let channel = 0; channel < Math.min(3, planes.length * step); channel++) {
    const plane = planes[Math.floor(channel / step)];
    for (let i = 0; i < pixels; i++) colour[i * 3 + channel] = plane[i * step + (channel % step)];
  }
  return colour;
}
