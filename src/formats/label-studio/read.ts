/** Label Studio: tracks of boxes in a video, or boxes, polygons, ellipses and brush masks on each picture. */
import { type Box, mapBox, type Size, wholeBox } from '../../base/geometry.ts';
import type { ClipLayout, Importer, ImportOptions, Placement } from '../contract.ts';
import { groupBy } from '../files/names.ts';
import { outsideNotes } from '../reading/frame-matching.ts';
import { listSome } from '../reading/wording.ts';
import { chooseVideo, jsonFiles, statedSize } from '../tracks/coco-records.ts';
import { placeFiles } from '../tracks/frame-files.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxOutline, ellipsePolygon, type Outline, turnPolygon } from '../tracks/outlines.ts';
import type { Segment } from '../tracks/segments.ts';
import { brushRuns } from './brush.ts';
import { type LabelStudioRegion, type LabelStudioTask, tasksIn } from './tasks.ts';
import { boxesOfTracks } from './video.ts';

interface Reading {
  segments: Segment[];
  tasks: LabelStudioTask[];
  placements?: Placement[];
  notes: string[];
}

const PERCENT: Size = { width: 100, height: 100 };

export const labelStudioImporter: Importer = {
  id: 'label-studio',
  async read(job, files, clip, options) {
    const found = (await jsonFiles(job, files))
      .map((json) => ({ path: json.file.path, tasks: tasksIn(json) }))
      .filter(({ tasks }) => tasks.length > 0);
    if (found.length === 0) return undefined;
    const name = listSome(
      found.map(({ path }) => path),
      1,
    );
    // JSON-MIN lists a task once for each of its annotations.
    const byPath = groupBy(
      found.flatMap(({ tasks }) => tasks),
      ({ path }) => path,
    );
    const all = [...byPath.values()].map((same) => ({
      ...same.at(-1)!,
      passedOver: same.at(-1)!.passedOver + same.length - 1,
    }));
    const isOfVideos = all.some(({ regions }) => regions.some(({ sequence }) => sequence));
    const { segments, tasks, placements, notes } = isOfVideos
      ? readVideo(name, all, clip, options)
      : readPictures(name, all, clip, options);
    if (tasks.some(({ passedOver }) => passedOver > 0)) {
      notes.push('Of several annotations of one task, the ground truth or else the last was read.');
    }
    const masks = await importTracks(job, name, segments, clip, notes, {
      namedByClass: true,
      boxesAre: options.boxesAre,
    });
    return { ...masks, placements };
  },
};

function readVideo(name: string, all: LabelStudioTask[], clip: ClipLayout, options: ImportOptions): Reading {
  const notes: string[] = [];
  const task = chooseVideo(
    all.map((one): [string, LabelStudioTask] => [one.path, one]),
    clip,
    name,
    notes,
  );
  const tracks = boxesOfTracks(name, task.regions, clip, options, notes);
  const isInside = (frame: number): boolean => frame >= 0 && frame < clip.frameNames.length;
  const frames = tracks.flatMap((boxes) => boxes.map(({ frame }) => frame));
  notes.push(
    ...outsideNotes(
      frames,
      frames.map((frame) => (isInside(frame) ? frame : undefined)),
    ),
  );
  const segments = tracks.flatMap((boxes, i) => {
    const track = { key: String(i), category: task.regions[i].label || undefined };
    return boxes
      .filter(({ frame }) => isInside(frame))
      .map((box) => ({
        frame: box.frame,
        track,
        place: `Region ${i + 1}`,
        outline: turnedBox(box, box.rotation, clip),
        isInterpolated: box.auto,
        isLast: !box.enabled,
      }));
  });
  return { segments, tasks: [task], notes };
}

function readPictures(name: string, all: LabelStudioTask[], clip: ClipLayout, options: ImportOptions): Reading {
  const marked = all.filter(({ regions }) => regions.length > 0);
  if (marked.length === 0) return { segments: [], tasks: [], notes: [] };
  const { placed, placements, notes } = placeFiles(marked, clip, options);
  const skipped = new Set<string>();
  const segments = placed.flatMap(({ path, frame, regions }) =>
    regions.flatMap((region, i): Segment[] => {
      const { label = '', original_width: width, original_height: height } = region;
      const place = `Region ${i + 1} on ${path}`;
      const outline = outlineOf(region, statedSize({ width, height }, clip), `${place} of ${name}`);
      if (!outline) skipped.add(`"${label}"`);
      return outline
        ? [{ frame, place, outline, track: { key: label, isLoose: true, category: label || undefined } }]
        : [];
    }),
  );
  if (skipped.size > 0) notes.push(`Left out, as they have no area: ${listSome([...skipped])}.`);
  return { segments, tasks: placed, placements, notes };
}

/** Undefined for a key point. */
function outlineOf(region: LabelStudioRegion, size: Size, name: string): Outline | undefined {
  const { rle, points, rotation, width, height, radiusX, radiusY } = region;
  const [x, y] = [region.x ?? NaN, region.y ?? NaN];
  if (rle) return { ...size, patch: wholeBox(size), rowRuns: brushRuns(rle, size, name) };
  if (points)
    return { ...size, polygons: [points.flatMap(([x, y]) => [(x * size.width) / 100, (y * size.height) / 100])] };
  if (radiusX && radiusY) {
    const ellipse = mapBox({ x, y, width: radiusX, height: radiusY }, PERCENT, wholeBox(size));
    return {
      ...size,
      polygons: [turnPolygon(ellipsePolygon(ellipse, ellipse.width, ellipse.height), ellipse, rotation)],
    };
  }
  return width && height ? turnedBox({ x, y, width, height }, rotation, size) : undefined;
}

function turnedBox(percent: Box, degrees: number, size: Size): Outline {
  const box = mapBox(percent, PERCENT, wholeBox(size));
  return boxOutline(size, box, degrees, box);
}
