/** Turns masks that a person gave into SAM's memories. */
import { type Box, scaledBox, type Size, wholeBox } from '../../base/geometry.ts';
import { uncrop } from '../../masks/cropped.ts';
import { cropPlane, mapPlane, resizePlane } from '../../masks/resample.ts';
import type { Matte, ObjectId, Plane } from '../../masks/types.ts';
import { type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import { retainAll, TensorScope } from '../../runtime/tensor.ts';
import type { ClipFrames, GivenMasks } from '../contract.ts';
import { coloursOfMask } from './colours.ts';
import type { References } from './references.ts';
import type { SamSettings } from './settings.ts';
import type { MemoryEntry } from './memory.ts';
import { framed } from './rois.ts';
import type { EmbeddingCache } from './embedding-cache.ts';
import { chooseCrops, type Group, wantsWideReference } from './crops.ts';

/** One object's mask, stretched to a square, in zeros and ones. One too small for that keeps its strongest pixels. */
function binaryMask(matte: Matte, side: number): Plane {
  const shares = resizePlane(matte, { width: side, height: side }, 'area');
  const half = shares.data.reduce((most, share) => Math.max(most, share), 1) / 2;
  return mapPlane(shares, (share) => Number(share >= half));
}

interface Parts {
  graphs: SamGraphs;
  settings: SamSettings;
  clip: ClipFrames;
  source: Size;
  cache: EmbeddingCache;
  references: References;
}

/** It retains the entries that it keeps. */
type Taker = (id: ObjectId, entry: MemoryEntry) => void;

export class GivenMaskEncoder {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Encodes those of the references that each object recalls which are not yet encoded. */
  async prepare(wanted: Map<ObjectId, number[]>): Promise<void> {
    const { references } = this.#parts;
    for (const frame of new Set([...wanted.values()].flat())) {
      const members = [...wanted]
        .filter(([id, frames]) => frames.includes(frame) && !references.entryOf(frame, id))
        .map(([id]) => ({ id, box: references.boxOf(frame, id) }));
      if (members.length === 0) continue;
      await this.encode(frame, references.masksOn(frame), members, (id, entry) =>
        references.keep(id, retainAll(entry), 'close'),
      );
    }
    references.trim(wanted);
  }

  /** A prepared reference, at the scale that suits the crop in which its object is now expected. */
  async entryFor(id: ObjectId, frame: number, crop: Box, expected?: Box): Promise<MemoryEntry> {
    const { source, references } = this.#parts;
    const close = references.entryOf(frame, id)!;
    const box = references.boxOf(frame, id);
    if (!box || !wantsWideReference({ crop, box: expected ?? box }, { ...close, box }, source)) return close;
    if (!references.entryOf(frame, id, 'wide')) {
      const groups = [{ crop: wholeBox(source), members: [{ id, box, reach: this.#parts.settings.reach }] }];
      await this.#encode(frame, references.masksOn(frame), groups, (_, wide) =>
        references.keep(id, retainAll(wide), 'wide'),
      );
    }
    return references.entryOf(frame, id, 'wide')!;
  }

  encode(frame: number, masks: GivenMasks, objects: { id: ObjectId; box?: Box }[], take: Taker): Promise<void> {
    const { source, settings, cache } = this.#parts;
    const members = objects.map((object) => ({ ...object, reach: settings.reach }));
    const known = cache.viewsOn(frame).map(({ crop }) => crop);
    return this.#encode(frame, masks, chooseCrops(members, source, settings, known), take);
  }

  async #encode(frame: number, masks: GivenMasks, groups: Group[], take: Taker): Promise<void> {
    const { graphs, cache, clip, source } = this.#parts;
    for (const group of groups) {
      using scope = new TensorScope();
      const { view, members } = framed(group, { graphs, cached: cache.viewsOn(frame) });
      const embedding = scope.own(await cache.get(frame, view));
      for (const { id, box, roi } of members) {
        const given = await masks.get(id)?.read();
        const visible = uncrop(given, view.crop);
        const mask = cropPlane(binaryMask(visible, graphs.side), scaledBox(roi, TOKEN));
        const pointer = await graphs.pointerOf(embedding, roi, mask);
        take(id, {
          frame,
          crop: view.crop,
          box,
          colours: given && (await coloursOfMask(clip, source, frame, given)),
          pointer,
          memory: scope.own(await graphs.encodeMemory(embedding, roi, mask, box !== undefined)),
        });
      }
    }
  }
}
