/** Turns masks that a person gave into SAM's memories. */
import { type Box, scaledBox, type Size, wholeBox } from '../../base/geometry.ts';
import { uncrop } from '../../masks/cropped.ts';
import { cropPlane, mapPlane, resizePlane } from '../../masks/resample.ts';
import type { Matte, ObjectId, Plane } from '../../masks/types.ts';
import { type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import { retainAll, TensorScope } from '../../runtime/tensor.ts';
import type { GivenMasks } from '../contract.ts';
import type { References } from './references.ts';
import type { SamSettings } from './settings.ts';
import type { Moment } from './trail.ts';
import { framed } from './views.ts';
import type { WindowCache } from './window-cache.ts';
import { chooseWindows, type Expectation, type Group, wantsWideReference } from './windows.ts';

/** One object's mask, stretched to a square, in zeros and ones. One too small for that keeps its strongest pixels. */
function binaryMask(matte: Matte, side: number): Plane {
  const shares = resizePlane(matte, { width: side, height: side }, 'area');
  const half = shares.data.reduce((most, share) => Math.max(most, share), 1) / 2;
  return mapPlane(shares, (share) => Number(share >= half));
}

interface Parts {
  graphs: SamGraphs;
  settings: SamSettings;
  source: Size;
  cache: WindowCache;
  references: References;
}

/** It retains the moments that it keeps. */
type Taker = (id: ObjectId, moment: Moment) => void;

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
        .filter(([id, frames]) => frames.includes(frame) && !references.momentOf(frame, id))
        .map(([id]) => ({ id, box: references.boxOf(frame, id) }));
      if (members.length === 0) continue;
      await this.encode(frame, references.masksOn(frame), members, (id, moment) =>
        references.keep(id, retainAll(moment), 'close'),
      );
    }
    references.trim(wanted);
  }

  /** A prepared reference, at the scale that suits the window in which its object is now expected. */
  async momentFor(id: ObjectId, frame: number, window: Box, expected?: Box): Promise<Moment> {
    const { source, references } = this.#parts;
    const [close, box] = [references.momentOf(frame, id)!, references.boxOf(frame, id)];
    if (!box || !wantsWideReference({ window, box: expected ?? box }, { ...close, box }, source)) return close;
    if (!references.momentOf(frame, id, 'wide')) {
      const groups = [{ window: wholeBox(source), members: [{ id, box }] }];
      await this.#encode(frame, references.masksOn(frame), groups, (_, wide) =>
        references.keep(id, retainAll(wide), 'wide'),
      );
    }
    return references.momentOf(frame, id, 'wide')!;
  }

  encode(frame: number, masks: GivenMasks, members: Expectation[], take: Taker): Promise<void> {
    const { source, settings, cache } = this.#parts;
    const known = cache.viewsOn(frame).map(({ window }) => window);
    return this.#encode(frame, masks, chooseWindows(members, source, settings, known), take);
  }

  async #encode(frame: number, masks: GivenMasks, groups: Group[], take: Taker): Promise<void> {
    const { graphs, settings, cache } = this.#parts;
    for (const group of groups) {
      using scope = new TensorScope();
      const { view, members } = framed(group, { graphs, reach: settings.reach, cached: cache.viewsOn(frame) });
      const features = scope.own(await cache.get(frame, view));
      for (const { id, box, area } of members) {
        const visible = uncrop(await masks.get(id)?.read(), view.window);
        const mask = cropPlane(binaryMask(visible, graphs.side), scaledBox(area, TOKEN));
        const pointer = await graphs.pointerOf(features, area, mask);
        take(id, {
          frame,
          window: view.window,
          pointer,
          memory: scope.own(await graphs.remember(features, area, mask, box !== undefined)),
        });
      }
    }
  }
}
