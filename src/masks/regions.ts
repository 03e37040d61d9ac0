/** Connected components of a matte, or of logits: the object is where they are above 0. */
import type { Matte, Plane } from './types.ts';

export interface Region {
  /** Pairs of offsets: the start and the end of each run. */
  runs: number[];
  area: number;
  touchesEdge: boolean;
}

export function fillRegion(data: Uint8Array | Float32Array, { runs }: Region, value: number): void {
  for (let i = 0; i < runs.length; i += 2) data.fill(value, runs[i], runs[i + 1]);
}

/** The object's pieces, which join at corners, or the background's, which do not. */
export function regionsOf({ width, height, data }: Matte | Plane, ofObject: boolean): Region[] {
  const open = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) if (data[i] > 0 === ofObject) open[i] = 1;
  const corner = Number(ofObject);
  const regions: Region[] = [];
  for (let seed = open.indexOf(1); seed >= 0; seed = open.indexOf(1, seed)) {
    const region: Region = { runs: [], area: 0, touchesEdge: false };
    for (const pending = [seed]; pending.length > 0;) {
      const at = pending.pop()!;
      if (!open[at]) continue;
      const y = Math.floor(at / width);
      const row = y * width;
      let left = at - row;
      let end = at - row + 1;
      while (left > 0 && open[row + left - 1]) left--;
      while (end < width && open[row + end]) end++;
      open.fill(0, row + left, row + end);
      region.runs.push(row + left, row + end);
      region.area += end - left;
      region.touchesEdge ||= left === 0 || end === width || y === 0 || y === height - 1;
      for (const next of [row - width, row + width]) {
        if (next < 0 || next >= data.length) continue;
        const from = next + Math.max(0, left - corner);
        for (let i = from, stop = next + Math.min(width, end + corner); i < stop; i++) {
          if (open[i] && (i === from || !open[i - 1])) pending.push(i);
        }
      }
    }
    regions.push(region);
  }
  return regions;
}
