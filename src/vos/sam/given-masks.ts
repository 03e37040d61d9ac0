/** Turns masks that a person gave into SAM's memories. */
import { type Box, mapBox, wholeBox } from '../../base/geometry.ts';
import { cropLabels, matteOf } from '../../masks/label-map.ts';
import { cropPlane, mapPlane, resizePlane } from '../../masks/resample.ts';
import type { LabelMap, ObjectId, Plane } from '../../masks/types.ts';
import { type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import { TensorScope } from '../../runtime/tensor.ts';
import type { Moment } from './trail.ts';
import type { WindowCache } from './window-cache.ts';
import { areaFor, type Group } from './windows.ts';

/** One object's mask, stretched to a square, in zeros and ones. One too small for that keeps its strongest pixels. */
function binaryMask(labels: LabelMap, id: ObjectId, side: number): Plane {
  const shares = resizePlane(matteOf(labels, id), { width: side, height: side }, 'area');
  const half = shares.data.reduce((most, share) => Math.max(most, share), 1) / 2;
  return mapPlane(shares, (share) => Number(share >= half));
}

export class GivenMaskEncoder {
  readonly #graphs: SamGraphs;
  readonly #cache: WindowCache;
  readonly #reach: number;

  constructor(graphs: SamGraphs, cache: WindowCache, reach: number) {
    this.#graphs = graphs;
    this.#cache = cache;
    this.#reach = reach;
  }

  /** `take` retains the moments that it keeps. */
  async encode(
    frame: number,
    labels: LabelMap,
    groups: Group[],
    take: (id: ObjectId, moment: Moment) => void,
  ): Promise<void> {
    const [graphs, across] = [this.#graphs, this.#graphs.side / TOKEN];
    const inPixels = (area: Box): Box =>
      mapBox(area, { width: across, height: across }, wholeBox({ width: graphs.side, height: graphs.side }));
    for (const { window, members } of groups) {
      using scope = new TensorScope();
      const [features, visible] = [scope.own(await this.#cache.get(frame, window)), cropLabels(labels, window)];
      for (const { id, box } of members) {
        const area = areaFor(box, window, across, this.#reach);
        const mask = cropPlane(binaryMask(visible, id, graphs.side), inPixels(area));
        const pointer = await graphs.pointerOf(features, area, mask);
        take(id, {
          frame,
          window,
          pointer,
          memory: scope.own(await graphs.remember(features, area, mask, box !== undefined)),
        });
      }
    }
  }
}
