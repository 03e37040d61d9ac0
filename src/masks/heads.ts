/** Where a person's head is, from the mask alone. It takes the head to be at the top, and errs towards covering more. */
import { type Box, clipBox, type Size, wholeBox } from '../base/geometry.ts';
import { areaOf, pictureOf } from './cropped.ts';
import { regionsOf } from './regions.ts';
import type { CroppedMask } from './types.ts';

/** In mean widths of the mask: a quarter of someone who stands, most of a portrait, and all of someone who lies. */
const DEPTH = 1.25;
/** And at least this share of its area, since raised arms come before the head. */
const LEAST_AREA = 0.2;
/** In mean widths, for hair and hats that the mask leaves out. */
const MARGIN = { above: 0.3, beside: 0.1 };

/** The rows of a head, for a mask of this box and area. */
export function headRows(box: Box, area: number): Box {
  return { ...box, height: Math.min(box.height, Math.ceil((DEPTH * area) / box.height)) };
}

/** If the mask may be of several people, each of its pieces has a head. */
export function headsOf(mask: CroppedMask, frame: Size, mayBeSeveral: boolean): Box[] {
  const { x, y, width } = mask.box;
  const regions = regionsOf(pictureOf(mask), true);
  const pieces = mayBeSeveral ? regions : [{ area: areaOf(mask), runs: regions.flatMap(({ runs }) => runs) }];
  return pieces.map(({ area, runs }) => {
    const spans = runs
      .flatMap((start, i) =>
        i % 2 ? [] : { row: Math.floor(start / width), left: start % width, length: runs[i + 1] - start },
      )
      .sort((a, b) => a.row - b.row);
    const top = spans[0].row;
    const meanWidth = area / (spans.at(-1)!.row - top + 1);
    let covered = 0;
    const head = spans.filter(
      ({ row, length }) => (covered += length) <= LEAST_AREA * area || row <= top + DEPTH * meanWidth,
    );
    const [above, beside] = [MARGIN.above, MARGIN.beside].map((share) => Math.ceil(share * meanWidth));
    const left = head.reduce((least, span) => Math.min(least, span.left), width) - beside;
    const right = head.reduce((most, span) => Math.max(most, span.left + span.length), 0) + beside;
    const box = { x: x + left, y: y + top - above, width: right - left, height: head.at(-1)!.row + 1 - top + above };
    return clipBox(box, wholeBox(frame));
  });
}
