/** Which page of a TIFF is which time, slice and channel, as ImageJ, OME or tifffile says in its description. */
import type { Axes } from '../stacks/planes.ts';

export interface PageLayout extends Axes {
  /** How many pictures the description promises. */
  images: number;
  page(time: number, slice: number, channel: number): number;
}

/** What the first page holds. */
export interface PageShape {
  samples: number;
  values: number;
}

/** `T`, `Z` or `C`, and its length. */
type Dimension = [axis: string, length: number];

/** `pages` is the number of directories. A description that does not fit them is passed over. */
export function pageLayoutOf(description: string, pages: number, first: PageShape): PageLayout {
  const described = description.startsWith('ImageJ=')
    ? fromImageJ(description, pages)
    : description.startsWith('{')
      ? fromTifffile(description, pages, first)
      : fromOme(description, pages, first);
  return described ?? nested([['T', pages]]);
}

/** Pages in the order of nested loops, the outermost first. Dimensions of one axis count as one. */
function nested(dimensions: Dimension[]): PageLayout {
  const lengthOf = (wanted?: string): number =>
    dimensions.reduce((product, [axis, length]) => (wanted && axis !== wanted ? product : product * length), 1);
  function page(time: number, slice: number, channel: number): number {
    const left: Record<string, number> = { T: time, Z: slice, C: channel };
    let index = 0;
    let stride = 1;
    for (const [axis, length] of dimensions.toReversed()) {
      index += (left[axis] % length) * stride;
      left[axis] = Math.floor(left[axis] / length);
      stride *= length;
    }
    return index;
  }
  return { times: lengthOf('T'), slices: lengthOf('Z'), channels: lengthOf('C'), images: lengthOf(), page };
}

function fromImageJ(description: string, pages: number): PageLayout {
  const [images, channels, slices] = ['images', 'channels', 'slices'].map(
    (name) => Number(new RegExp(`^${name}=(\\d+)`, 'm').exec(description)?.[1]) || 1,
  );
  const count = Math.max(images, pages);
  if (count % (slices * channels) !== 0) return nested([['T', count]]);
  return nested([
    ['T', count / (slices * channels)],
    ['Z', slices],
    ['C', channels],
  ]);
}

function fromTifffile(description: string, pages: number, first: PageShape): PageLayout | undefined {
  const shape = /"shape": ?\[([\d, ]+)\]/.exec(description)?.[1].split(',').map(Number) ?? [];
  // The last dimensions are those of a page.
  let values = 1;
  while (shape.length > 0 && values < first.values) values *= shape.pop()!;
  const letters = /"axes": ?"(\w+)"/.exec(description)?.[1].toUpperCase() ?? '';
  const outer = shape.map((length, i): Dimension => [letters[i] ?? '', length]).filter(([, length]) => length !== 1);
  // Unnamed axes are taken in ImageJ's order.
  const free = ['T', 'Z', 'C'].filter((axis) => !outer.some(([named]) => named === axis));
  const layout = nested(outer.map(([axis, length]) => [/[TZC]/.test(axis) ? axis : (free.shift() ?? 'T'), length]));
  const isWhole = layout.images === pages || (layout.images > 0 && /"truncated": ?true/.test(description));
  return values === first.values && isWhole ? layout : undefined;
}

/** Of the first image alone, and of the planes that are in this file: a recording may be spread over several. */
function fromOme(description: string, pages: number, first: PageShape): PageLayout | undefined {
  const start = description.search(/<(\w+:)?Pixels\s/);
  if (start < 0) return undefined;
  const [pixels] = description.slice(start).split(/<\/(?:\w+:)?Pixels>/, 1);
  const [tag] = pixels.split('>', 1);
  const sizeOf = (axis: string): number =>
    Math.max(1, Math.floor((numberIn(tag, `Size${axis}`) ?? 1) / (axis === 'C' ? first.samples : 1)));
  const order = [...(/DimensionOrder=["']XY(ZCT|ZTC|CZT|CTZ|TZC|TCZ)/.exec(tag)?.[1] ?? 'ZCT')];
  const whole = nested(order.toReversed().map((axis) => [axis, sizeOf(axis)]));

  const ownId = /<(?:\w+:)?OME\s[^<>]*\bUUID=["']([^"']+)/.exec(description)?.[1];
  const runs = pixels.split(/<(?:\w+:)?TiffData\b/).slice(1);
  const own = runs.filter((run) => !ownId || [ownId, undefined].includes(/>\s*(urn:uuid:[^\s<]+)/.exec(run)?.[1]));
  const pageOf = new Map<string, number>();
  const seen: Record<string, Set<number>> = { T: new Set(), Z: new Set(), C: new Set() };
  let listed = 0;
  for (const run of runs.length > 0 ? own : ['']) {
    const [attributes] = run.split('>', 1);
    const firstPage = numberIn(attributes, 'IFD');
    const count = numberIn(attributes, 'PlaneCount') ?? (firstPage === undefined ? pages : 1);
    const [time, slice, channel] = ['T', 'Z', 'C'].map((axis) => numberIn(attributes, `First${axis}`) ?? 0);
    const firstPlane = whole.page(time, slice, channel);
    for (let i = 0; i < count && (firstPage ?? 0) + i < pages && firstPlane + i < whole.images; i++) {
      if (++listed > pages) return undefined;
      const place: Record<string, number> = {};
      let left = firstPlane + i;
      for (const axis of order) {
        seen[axis].add((place[axis] = left % sizeOf(axis)));
        left = Math.floor(left / sizeOf(axis));
      }
      pageOf.set(`${place.T} ${place.Z} ${place.C}`, (firstPage ?? 0) + i);
    }
  }
  const [times, slices, channels] = ['T', 'Z', 'C'].map((axis) => [...seen[axis]].sort((a, b) => a - b));
  // An acquisition that was stopped lacks some planes of its last time.
  const isWhole = (time: number) => slices.every((z) => channels.every((c) => pageOf.has(`${time} ${z} ${c}`)));
  if (times.length > 0 && !isWhole(times.at(-1)!)) times.pop();
  // Pages that were saved as an image each are a plain stack.
  if (times.length === 0 || !times.every(isWhole) || pageOf.size === 1) return undefined;
  return {
    times: times.length,
    slices: slices.length,
    channels: channels.length,
    images: times.length * slices.length * channels.length,
    page: (time, slice, channel) => pageOf.get(`${times[time]} ${slices[slice]} ${channels[channel]}`)!,
  };
}

function numberIn(attributes: string, name: string): number | undefined {
  const digits = new RegExp(`\\s${name}=["'](\\d{1,9})["']`).exec(attributes)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
