/** Which parts of a frame SAM is shown. All boxes are in source pixels. */
import {
  type Box,
  boxAround,
  centreOf,
  clipBox,
  contains,
  sideOf,
  type Size,
  slideInto,
  unionOf,
  wholeBox,
} from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { SamSettings } from './settings.ts';

/** The least side of a crop: in pixels, and as a share of the frame's shorter side. */
const SMALLEST = { pixels: 240, share: 0.25 };
/** An object shares a crop while it fills this share of its side, or the crop is at most so much too large. */
const SHARING = { leastShare: 1 / 8, mostGrowth: 1.5 };
const MOST_STRETCH = 2;
/** A crop that is encoded already, or was the last frame's, serves while it is at most so much too large. */
const KEPT_GROWTH = 1.15;

/** Where an object is expected. Without a box, it is to be looked for in the whole frame. */
export interface Expectation {
  id: ObjectId;
  box?: Box;
  /** See `SamSettings`. With Infinity, the box only places the crop, in which the object may be anywhere. */
  reach: number;
  /** Whether the encoder may leave out what the heads do not read. */
  needsNoContext?: boolean;
}

export interface Group {
  crop: Box;
  members: Expectation[];
}

type Limits = Pick<SamSettings, 'follow' | 'crops' | 'crowdedSide'>;

interface Demand {
  members: Expectation[];
  ideal: Box;
  /** What a crop must hold. */
  needed: Box;
  largestSide: number;
}

function demandOf(member: Expectation, source: Size, follow: number): Demand {
  const { box } = member;
  const whole = wholeBox(source);
  if (!box || follow === 0) return { members: [member], ideal: whole, needed: whole, largestSide: Infinity };
  const least = Math.max(SMALLEST.pixels, SMALLEST.share * Math.min(source.width, source.height));
  const span = (extent: number): number => Math.max(least, follow * sideOf(box), (extent * (1 + follow)) / 2);
  const centre = centreOf(box);
  const size = { width: span(box.width), height: span(box.height) };
  const halfway = { width: (box.width + size.width) / 2, height: (box.height + size.height) / 2 };
  const ideal = slideInto(boxAround(centre, size), source);
  const largestSide = Math.max(sideOf(box) / SHARING.leastShare, SHARING.mostGrowth * sideOf(ideal));
  return { members: [member], ideal, needed: clipBox(boxAround(centre, halfway), ideal), largestSide };
}

function merged(a: Demand, b: Demand, source: Size): Demand {
  const both = unionOf([a.ideal, b.ideal]);
  const size = {
    width: Math.max(both.width, both.height / MOST_STRETCH),
    height: Math.max(both.height, both.width / MOST_STRETCH),
  };
  return {
    members: [...a.members, ...b.members],
    ideal: slideInto(boxAround(centreOf(both), size), source),
    needed: unionOf([a.needed, b.needed]),
    largestSide: Math.min(a.largestSide, b.largestSide),
  };
}

/** Above 1, the crop is too coarse for one of its objects. */
const strain = ({ ideal, largestSide }: Demand): number => sideOf(ideal) / largestSide;

/** Takes the objects one by one, and joins the two groups that mind least whenever they fit or there are too many. */
function grouped(demands: Demand[], source: Size, { crops, crowdedSide }: Limits): Demand[] {
  let groups: Demand[] = [];
  for (const demand of demands) {
    groups.push(demand);
    while (groups.length > 1) {
      const pairs = groups.flatMap((a, i) => groups.slice(0, i).map((b) => ({ a, b, both: merged(b, a, source) })));
      const { a, b, both } = pairs.reduce((best, pair) => (strain(pair.both) < strain(best.both) ? pair : best));
      const isCrowd = Math.max(strain(a), strain(b)) > 1 && sideOf(both.ideal) <= crowdedSide;
      if (strain(both) > 1 && !isCrowd && groups.length <= crops) break;
      groups = [...groups.filter((group) => group !== a && group !== b), both];
    }
  }
  return groups;
}

/** `known` are crops that cost less than a new one, the most wanted first. */
export function chooseCrops(expectations: Expectation[], source: Size, settings: Limits, known: Box[] = []): Group[] {
  const demands = expectations.map((expectation) => demandOf(expectation, source, settings.follow));
  return grouped(demands, source, settings).map(({ members, ideal, needed }) => {
    const serves = (crop: Box): boolean => contains(crop, needed) && sideOf(crop) <= KEPT_GROWTH * sideOf(ideal);
    return { members, crop: known.find(serves) ?? ideal };
  });
}

/** Whether a mask reaches a side of what was looked at, where the frame goes on. */
export function isCutOff(mask: Box, seen: Box, source: Size, tolerance: number): boolean {
  const along = (start: 'x' | 'y', length: 'width' | 'height'): boolean => {
    const end = seen[start] + seen[length];
    const before = seen[start] > tolerance && mask[start] < seen[start] + tolerance;
    return before || (end < source[length] - tolerance && mask[start] + mask[length] > end - tolerance);
  };
  return along('x', 'width') || along('y', 'height');
}

/**
 * Whether an object that is now seen through a much wider crop than its reference was, looks more as it does in
 * that reference's whole frame. SAM matches poorly across scales.
 */
export function wantsWideReference(
  now: { box: Size; crop: Size },
  then: { box: Size; crop: Size },
  source: Size,
): boolean {
  const share = sideOf(now.box) / sideOf(now.crop);
  const mismatch = (crop: Size): number => Math.abs(Math.log((share * sideOf(crop)) / sideOf(then.box)));
  return sideOf(now.crop) > SHARING.mostGrowth * sideOf(then.crop) && mismatch(source) < mismatch(then.crop);
}

/** An object below this share of the frame's side is hard to find in the whole frame. */
const SMALL_SHARE = 1 / 20;
/** A small object is searched for in so many overlapping parts of the frame, one at a time. */
const SEARCH = { across: 3, down: 2 };

/** Where a lost object is looked for on this frame: in the whole of it, or, if it is small, in one part after another. */
export function searchBox(last: Box, frame: number, source: Size): Box | undefined {
  if (sideOf(last) >= SMALL_SHARE * sideOf(source)) return undefined;
  const part = frame % (SEARCH.across * SEARCH.down + 1);
  if (part === 0) return undefined;
  const [width, height] = [source.width / SEARCH.across, source.height / SEARCH.down];
  const centre = {
    x: ((part % SEARCH.across) + 0.5) * width,
    y: (Math.floor((part - 1) / SEARCH.across) + 0.5) * height,
  };
  // Its crop adds a margin, by which the parts overlap.
  return boxAround(centre, { width: 0.75 * width, height: 0.75 * height });
}
