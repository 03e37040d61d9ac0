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

/** Appends the start and the end of each run of a row. */
function findRuns(
  data: Uint8Array | Float32Array,
  start: number,
  end: number,
  ofObject: boolean,
  runs: number[],
): void {
  let at = start;
  while (at < end) {
    const from = at;
    const isObject = data[at] > 0;
    if (isObject) while (at < end && data[at] > 0) at++;
    else while (at < end && !(data[at] > 0)) at++;
    if (isObject === ofObject) runs.push(from, at);
  }
}

/** The object's pieces, which join at corners, or the background's, which do not, in the order of their first pixels. */
export function regionsOf({ width, height, data }: Matte | Plane, ofObject: boolean): Region[] {
  const corner = Number(ofObject);
  const runs: number[] = [];
  // A forest over the runs, each known by the place of its start in `runs`.
  const parents: number[] = [];
  function rootOf(run: number): number {
    while (parents[run] !== run) run = parents[run] = parents[parents[run]];
    return run;
  }
  for (let y = 0, above = 0; y < height; y++) {
    const first = runs.length;
    findRuns(data, y * width, (y + 1) * width, ofObject, runs);
    for (let run = first; run < runs.length; run += 2) {
      parents.push(run, run);
      while (above < first && runs[above + 1] + width + corner <= runs[run]) above += 2;
      for (let other = above; other < first && runs[other] + width < runs[run + 1] + corner; other += 2) {
        parents[rootOf(run)] = rootOf(other);
      }
    }
    above = first;
  }
  const regions = new Map<number, Region>();
  for (let run = 0; run < runs.length; run += 2) {
    const start = runs[run];
    const end = runs[run + 1];
    const root = rootOf(run);
    if (!regions.has(root)) regions.set(root, { runs: [], area: 0, touchesEdge: false });
    const region = regions.get(root)!;
    region.runs.push(start, end);
    region.area += end - start;
    region.touchesEdge ||= start % width === 0 || end % width === 0 || start < width || end > data.length - width;
  }
  return [...regions.values()];
}
