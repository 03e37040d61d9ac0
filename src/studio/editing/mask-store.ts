import { scaledToDevice } from '../../base/device.ts';
import { InputError } from '../../base/errors.ts';
import { emptyLabels, idsIn, matteOf, remapLabels } from '../../masks/label-map.ts';
import { matteFromLogits } from '../../masks/logits.ts';
import { decodeIndexedPng, encodeIndexedPng } from '../../masks/png.ts';
import type { LabelMap, Matte, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf, type MaskEntries, type MaskRecord, type Tick } from '../../workspace/records.ts';
import { unpackLogits } from '../../workspace/soft-edges.ts';

const CACHE_BYTES = scaledToDevice(48 * 2 ** 20);
const CACHE_FRAMES = 64;
/** A little over half, to allow for the rounding of stored logits. */
const CLEARLY_COVERED = 144;

/** One frame's masks. */
export interface FrameMasks {
  entries: MaskEntries;
  labels: LabelMap;
  soft: MaskRecord['soft'];
}

interface Decoded {
  labels: LabelMap;
  ids: ObjectId[];
  soft: MaskRecord['soft'];
}

/** The open project's pixels, with a few frames kept decoded. */
export class MaskStore {
  readonly store: ProjectStore;
  readonly #cache = new Map<Tick, Decoded>();

  constructor(store: ProjectStore) {
    this.store = store;
  }

  checkFrame(frame: number): void {
    const { frameCount } = this.store.project;
    if (Number.isInteger(frame) && frame >= 0 && frame < frameCount) return;
    throw new InputError(`There is no frame ${frame}: the frames run from 0 to ${frameCount - 1}.`);
  }

  /** The result is shared, and must not be changed. */
  async read(frame: number): Promise<FrameMasks> {
    this.checkFrame(frame);
    const known = this.store.frame(frame);
    if (!known.mask) return this.#listed(known.entries, undefined);
    const cached = this.#cache.get(known.mask.key);
    if (cached) return this.#listed(known.entries, this.#keep(known.mask.key, cached));
    const { record, mask } = await this.store.read(frame);
    if (!record.mask || !mask) return this.#listed(record.entries, undefined);
    const labels = decodeIndexedPng(mask.png, `The stored mask of frame ${frame}`);
    return this.#listed(record.entries, this.#keep(record.mask.key, { labels, ids: idsIn(labels), soft: mask.soft }));
  }

  /** The caller's to change. */
  async copy(frame: number): Promise<FrameMasks> {
    const { entries, labels, soft } = await this.read(frame);
    return { entries: { ...entries }, labels: { ...labels, data: labels.data.slice() }, soft: { ...soft } };
  }

  async write(draft: Draft, frame: number, { entries, labels, soft }: FrameMasks): Promise<void> {
    const ids = idsOf(entries).filter((id) => entries[id].area > 0);
    if (ids.length === 0) return draft.setFrame(frame, entries, undefined);
    await draft.setFrame(frame, entries, { png: encodeIndexedPng(labels), soft });
    this.#keep(draft.frames.get(frame)!.mask!.key, { labels, ids, soft });
  }

  /** Only objects with an entry count. So deleting an object rewrites no picture, however many frames it is on. */
  #listed(entries: MaskEntries, decoded: Decoded | undefined): FrameMasks {
    if (!decoded) return { entries, labels: emptyLabels(this.store.project), soft: {} };
    const listed = decoded.ids.filter((id) => entries[id]?.area);
    const soft = Object.fromEntries(listed.flatMap((id) => (decoded.soft[id] ? [[id, decoded.soft[id]]] : [])));
    if (listed.length === decoded.ids.length) return { entries, labels: decoded.labels, soft };
    const table = new Uint8Array(256);
    for (const id of listed) table[id] = id;
    return { entries, labels: remapLabels(decoded.labels, table), soft };
  }

  #keep(key: Tick, decoded: Decoded): Decoded {
    this.#cache.delete(key);
    this.#cache.set(key, decoded);
    const room = Math.min(CACHE_FRAMES, Math.max(1, CACHE_BYTES / decoded.labels.data.length));
    if (this.#cache.size > room) this.#cache.delete(this.#cache.keys().next().value!);
    return decoded;
  }
}

/** The object with the tracker's soft edges if it has any, else hard. */
export function softMatte({ labels, soft }: FrameMasks, id: ObjectId): Matte {
  if (!soft[id]) return matteOf(labels, id);
  const matte = matteFromLogits(unpackLogits(soft[id]), labels);
  const { data } = matte;
  // The tracker may have claimed pixels that it was not given, because another object held them.
  for (let i = 0; i < data.length; i++) if (data[i] >= CLEARLY_COVERED && labels.data[i] !== id) data[i] = 0;
  return matte;
}
