/** LabelMe: a JSON file of shapes for each frame. They are filled as LabelMe's own converters fill them. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { compareNames } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import { decodePng } from '../../masks/png-decode.ts';
import type { Importer } from '../contract.ts';
import { matchNames } from '../reading/frame-matching.ts';
import { localPath } from '../files/names.ts';
import { checkShape } from '../files/text.ts';
import { isBackground } from '../tracks/classes.ts';
import { CLASS_NAME, ID, jsonFiles, NUMBER, statedSize } from '../tracks/coco-records.ts';
import { placeFiles } from '../tracks/frame-files.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxPolygon, ellipsePolygon, type Outline, rowRunsOf } from '../tracks/outlines.ts';
import type { Segment } from '../tracks/segments.ts';
import { listSome } from '../reading/wording.ts';

const SHAPE = v.object({
  label: CLASS_NAME,
  points: v.array(v.tuple([NUMBER, NUMBER])),
  group_id: v.nullish(ID),
  shape_type: v.nullish(v.pipe(v.string(), v.trim(), v.toLowerCase()), 'polygon'),
  description: v.fallback(v.string(), ''),
  mask: v.nullish(v.string()),
});
const DOCUMENT = v.object({
  shapes: v.array(SHAPE),
  imagePath: v.nullish(v.string(), ''),
  imageWidth: v.nullish(NUMBER),
  imageHeight: v.nullish(NUMBER),
});
type Shape = v.InferOutput<typeof SHAPE>;

/** LabelMe paints these as it does any other, so they cut into the shapes before them. */
const NOT_OBJECTS = ['__ignore__', '_background_'];
/** In pixels, as LabelMe draws them. */
const [LINE_WIDTH, POINT_RADIUS] = [10, 5];
/** A longer description is a remark, not a name. */
const LONGEST_NAME = 60;

export const labelmeImporter: Importer = {
  id: 'labelme',
  async read(job, files, clip, options) {
    const found = (await jsonFiles(job, files))
      .filter(({ content }) => 'shapes' in content && ('imagePath' in content || 'imageData' in content))
      .map(({ file, content }) => ({ path: file.path, ...checkShape(DOCUMENT, content, file, 'LabelMe') }))
      .sort((a, b) => compareNames(a.path, b.path));
    if (found.length === 0) return undefined;

    // A file's own name comes first: `imagePath` goes stale when files are copied from frame to frame.
    const byName = matchNames(
      found.map(({ path }) => path),
      clip,
    );
    const byImage = clip.fileNames
      ? matchNames(
          found.map(({ imagePath }) => localPath(imagePath)),
          clip,
        )
      : [];
    const renamed = found.flatMap(({ path }, i) =>
      byName[i] === undefined && byImage[i] !== undefined && options.firstNumber === undefined
        ? [[path, byImage[i]] as const]
        : [],
    );
    const frameOf = { ...Object.fromEntries(renamed), ...options.frameOf };
    const { placed, placements, notes } = placeFiles(found, clip, { ...options, frameOf });

    const skipped = new Set<string>();
    const segments: Segment[] = [];
    const holes: Segment[] = [];
    for (const { path, frame, shapes, imageWidth: width, imageHeight: height } of placed) {
      for (const [layer, shape] of shapes.entries()) {
        const { label, group_id: group, description } = shape;
        const place = `Shape ${layer + 1}`;
        const outline = outlineOf(shape, statedSize({ width, height }, clip), `${place} of ${path}`);
        const isLoose = group === undefined || group === null;
        const isHole = NOT_OBJECTS.includes(label) || (isLoose && isBackground(label));
        if (!outline || isHole) skipped.add(`"${label}" (${shape.shape_type})`);
        const name = !isLoose && description && description.length <= LONGEST_NAME ? description : undefined;
        const key = JSON.stringify([label, group ?? null]);
        const track = { key, isLoose, number: isLoose ? undefined : Number(group), name, category: label };
        if (outline) (isHole ? holes : segments).push({ frame, path, place, outline, layer, track });
      }
    }
    if (skipped.size > 0) notes.push(`Left out, as they mark no object's area: ${listSome([...skipped])}.`);
    const name = listSome(
      found.map(({ path }) => path),
      1,
    );
    const how = { namedByClass: true, holes, boxesAre: options.boxesAre };
    return { ...(await importTracks(job, name, segments, clip, notes, how)), placements };
  },
};

function outlineOf({ shape_type: type, points, mask }: Shape, size: Size, name: string): Outline | undefined {
  if (points.length === 0) return undefined;
  const [[x, y], [toX, toY] = points[0]] = points;
  const drawn = (...polygons: number[][]): Outline => ({ ...size, polygons, throughPixels: 'pillow' });
  switch (type) {
    case 'rectangle':
      // X-AnyLabeling gives all four corners.
      return { ...drawn(points.length > 2 ? points.flat() : boxPolygon(x, y, toX, toY)), isBox: true };
    case 'rotation':
    case 'oriented_rectangle':
      return { ...drawn(points.flat()), isBox: true };
    case 'polygon':
      return drawn(points.flat());
    case 'circle':
    case 'point': {
      const radius = type === 'point' ? POINT_RADIUS : Math.hypot(toX - x, toY - y);
      const [left, top, right, bottom] = [x - radius, y - radius, x + radius + 1, y + radius + 1].map(Math.floor);
      const centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
      return { ...size, polygons: [ellipsePolygon(centre, (right - left) / 2, (bottom - top) / 2)] };
    }
    case 'line':
    case 'linestrip':
      return { ...size, polygons: points.slice(1).map((to, i) => band(points[i], to)) };
    case 'mask':
      return mask ? { ...size, ...patchOf(mask, x, y, name) } : undefined;
    default:
      return undefined;
  }
}

function band([fromX, fromY]: number[], [toX, toY]: number[]): number[] {
  const scale = LINE_WIDTH / 2 / (Math.hypot(toX - fromX, toY - fromY) || 1);
  const [dx, dy] = [(fromY - toY) * scale, (toX - fromX) * scale];
  return [fromX + dx, fromY + dy, toX + dx, toY + dy, toX - dx, toY - dy, fromX - dx, fromY - dy];
}

function patchOf(base64: string, x: number, y: number, name: string) {
  let bytes: Uint8Array;
  try {
    bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  } catch (cause) {
    throw new InputError(`${name} has a mask that is not base64.`, { cause });
  }
  const { width, height, samples, channels } = decodePng(bytes, `The mask of ${name}`);
  const firstChannel = samples.filter((_, i) => i % channels === 0);
  return { patch: { x, y, width, height }, rowRuns: rowRunsOf(firstChannel, (value) => value > 0) };
}
