import { LRUCache } from 'lru-cache';
import { scaledToDevice } from '../../base/device.ts';
import { InputError } from '../../base/errors.ts';
import type { Size } from '../../base/geometry.ts';
import { areaOf, flatten, pictureOf, splitLabels, uncrop } from '../../masks/cropped.ts';
import { matteFromLogits } from '../../masks/logits.ts';
import { decodeIndexedPng, encodeGreyPng } from '../../masks/png.ts';
import { regionsOf } from '../../masks/regions.ts';
import type { CroppedMask, LabelMap, Masks, Matte, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { LabelMapRecord } from '../../workspace/format-1.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { MaskEntries, MaskEntry, MaskRecord, SoftEdges, Tick } from '../../workspace/records.ts';
import { unpackLogits } from '../../workspace/soft-edges.ts';
import { stackingOrder } from './stacking.ts';

const CACHE_BYTES = scaledToDevice(48 * 2 ** 20);
/** What a cached mask weighs besides its pixels. */
const OVERHEAD_BYTES = 1024;
/** A little over half, to allow for the rounding of stored logits. */
const CLEARLY_COVERED = 144;
/** A piece counts from this share of its mask on. */
const SIZEABLE = 0.05;

export interface Pixels {
  mask: CroppedMask;
  soft?: SoftEdges;
}

/** One frame's masks. They are shared, and must not be changed. */
export interface FrameMasks extends Size {
  entries: MaskEntries;
  /** From the bottom up. */
  masks: Masks;
  soft: Map<ObjectId, SoftEdges | undefined>;
}

/** Where an object's pixels are stored. */
type Pointer = Pick<MaskEntry, 'key' | 'box'>;
/** A record holds one object, or in format 1 all those of its frame. */
type Decoded = Map<ObjectId, Pixels>;

/** The open project's pixels, with the latest kept decoded. */
export class MaskStore {
  readonly store: ProjectStore;
  readonly #cache = new LRUCache<Tick, Decoded>({ maxSize: CACHE_BYTES, sizeCalculation: weightOf });

  constructor(store: ProjectStore) {
    this.store = store;
  }

  checkFrame(frame: number): void {
    const { frameCount } = this.store.project;
    if (Number.isInteger(frame) && frame >= 0 && frame < frameCount) return;
    throw new InputError(`There is no frame ${frame}: the frames run from 0 to ${frameCount - 1}.`);
  }

  /** A frame's masks: of the objects in `only`, or of all. */
  async read(frame: number, only?: readonly ObjectId[]): Promise<FrameMasks> {
    this.checkFrame(frame);
    const { project } = this.store;
    const record = this.store.frame(frame);
    const chosen = only?.flatMap((id) => (record.entries[id] ? [[id, record.entries[id]] as const] : []));
    const entries = chosen ? Object.fromEntries(chosen) : record.entries;
    const ids = stackingOrder(project, entries);
    const found = await this.#pixels(ids.map((id) => [id, entries[id]]));
    if (found.includes(undefined)) {
      // A run may replace a mask of its own while it is being read.
      if (this.store.frame(frame) !== record) return this.read(frame, only);
      throw new Error(`A mask of frame ${frame} is missing from the browser’s storage.`);
    }
    return {
      width: project.width,
      height: project.height,
      entries,
      masks: new Map(ids.map((id, i) => [id, found[i]!.mask])),
      soft: new Map(ids.map((id, i) => [id, found[i]!.soft])),
    };
  }

  /** The pixels that an entry points to, which may since have been replaced on its frame. */
  async maskAt(id: ObjectId, pointer: Pointer | undefined): Promise<CroppedMask | undefined> {
    if (pointer?.key === undefined) return undefined;
    const [pixels] = await this.#pixels([[id, pointer]]);
    if (!pixels) throw new Error(`A mask of object ${id} is missing from the browser’s storage.`);
    return pixels.mask;
  }

  /** Flattened, and the caller's own. It has 16 bits if one of the objects has an id that needs them. */
  async labels(frame: number, only?: readonly ObjectId[]): Promise<LabelMap> {
    const { project } = this.store;
    const largestId = only?.reduce((most, id) => Math.max(most, id), 0) ?? project.objects.at(-1)?.id;
    return flatten((await this.read(frame, only)).masks, project, largestId);
  }

  /** Gives an object this mask on a frame. No other object's pixels change. */
  async write(
    draft: Draft,
    frame: number,
    id: ObjectId,
    description: Omit<MaskEntry, 'area' | 'revision'>,
    mask: CroppedMask | undefined,
    soft?: SoftEdges,
  ): Promise<void> {
    const entry = { revision: draft.tick, ...description, area: areaOf(mask) };
    if (!mask) return draft.setEntry(frame, id, entry);
    const pointer = await draft.addPixels({ png: encodeGreyPng(pictureOf(mask)), soft });
    draft.setEntry(frame, id, { ...entry, ...pointer, box: mask.box, ...piecesOf(mask) });
    this.#cache.set(pointer.key, new Map([[id, { mask, soft }]]));
  }

  async #pixels(wanted: [ObjectId, Pointer][]): Promise<(Pixels | undefined)[]> {
    const decoded = new Map(wanted.map(([, { key }]) => [key!, this.#cache.get(key!)]));
    const lacking = new Map(wanted.flatMap(([id, { key, box }]) => (decoded.get(key!) ? [] : [[key!, { id, box }]])));
    const records = lacking.size > 0 ? await this.store.pixels([...lacking.keys()]) : [];
    for (const [index, [key, { id, box }]] of [...lacking].entries()) {
      const record = records[index];
      if (!record) continue;
      const pixels = box ? new Map([[id, decode(record as MaskRecord, box)]]) : splitLabelMap(record as LabelMapRecord);
      decoded.set(key, pixels);
      this.#cache.set(key, pixels);
    }
    return wanted.map(([id, { key }]) => decoded.get(key!)?.get(id));
  }
}

function piecesOf(mask: CroppedMask): Pick<MaskEntry, 'pieces'> {
  const areas = regionsOf(pictureOf(mask), true).map(({ area }) => area);
  const least = SIZEABLE * areas.reduce((sum, area) => sum + area, 0);
  const pieces = areas.filter((area) => area >= least).length;
  return pieces > 1 ? { pieces } : {};
}

function decode({ png, soft }: MaskRecord, box: CroppedMask['box']): Pixels {
  return { mask: { box, data: decodeIndexedPng(png, 'A stored mask').data as Uint8Array }, soft };
}

/** The objects of a label map of format 1. */
export function splitLabelMap({ png, soft }: LabelMapRecord): Map<ObjectId, Pixels> {
  const masks = [...splitLabels(decodeIndexedPng(png, 'A stored mask'))];
  return new Map(masks.map(([id, mask]) => [id, { mask, soft: soft[id] && { packed: soft[id] } }]));
}

/** Capped, so that the latest record is kept however large it is. */
function weightOf(pixels: Decoded): number {
  const sizes = [...pixels.values()].map(({ mask, soft }) => mask.data.length + (soft?.packed.length ?? 0));
  return Math.min(
    CACHE_BYTES,
    sizes.reduce((sum, size) => sum + size, OVERHEAD_BYTES),
  );
}

/** The object with the tracker's soft edges if it has any, else hard. */
export function softMatte(frame: FrameMasks, id: ObjectId): Matte {
  const size = { width: frame.width, height: frame.height };
  const hard = uncrop(frame.masks.get(id), size);
  const soft = frame.soft.get(id);
  if (!soft) return hard;
  const matte = matteFromLogits(unpackLogits(soft.packed), size, soft.within);
  const { data } = matte;
  // In format 1, a mask could be cut after it was tracked.
  for (let i = 0; i < data.length; i++) if (data[i] >= CLEARLY_COVERED && !hard.data[i]) data[i] = 0;
  return matte;
}
