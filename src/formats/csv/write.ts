/** A table of measures, with a row for each object on each frame where it has pixels. */
import Papa from 'papaparse';
import { type Attributes, attributesAt, type AttributeValue } from '../../base/attributes.ts';
import type { Point } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { Exporter, ExportSource } from '../contract.ts';
import { safeFileName } from '../files/names.ts';
import { textStream } from '../files/text.ts';
import { eachFrame, masksOrEmpty } from '../writing/export-frames.ts';
import { cellOf, columnOf, COLUMNS } from './cells.ts';

export const csvExporter: Exporter = {
  id: 'csv',
  label: 'Measures',
  description:
    'One table of each object’s position, area, box, speed and attributes on every frame, for a spreadsheet.',
  extension: 'csv',
  usesEdges: false,
  sizeByFrame: true,
  hasTimes: true,
  async *write(job, source) {
    yield { path: `${safeFileName(source.name)}.csv`, data: textStream(writeRows(job, source)) };
  },
};

async function* writeRows(job: Job, source: ExportSource): AsyncGenerator<string> {
  const { objects, timestamps, attributes, tags, cuts = [] } = source;
  const ofObjects = objects.flatMap(({ id }) => attributes?.get(id) ?? []);
  const names = namesIn(ofObjects);
  const tagNames = namesIn(tags);
  // Excel needs the mark to read UTF-8, and other readers take it for part of the first column's name.
  const typed = JSON.stringify([objects, ofObjects, tags]);
  if (/[^ -~]/.test(typed)) yield '\ufeff';
  yield row([
    ...COLUMNS,
    ...names.map((name) => columnOf(name, false)),
    ...tagNames.map((name) => columnOf(name, true)),
  ]);

  const objectOf = new Map(objects.map((object) => [object.id, object]));
  let before = { frame: 0, centroids: new Map<ObjectId, Point>() };
  for (const { frame } of eachFrame(job, source)) {
    const seconds = timestamps[frame] - timestamps[before.frame];
    const follows = seconds > 0 && !cuts.some((cut) => cut > before.frame && cut <= frame);
    const tagValues = valuesAt(tags, tagNames, frame);
    const centroids = new Map<ObjectId, Point>();
    for (const [id, mask] of [...(await masksOrEmpty(source, frame))].sort(([a], [b]) => a - b)) {
      const object = objectOf.get(id);
      if (!object) continue;
      const { x, y, area } = measure(mask);
      const from = follows ? before.centroids.get(id) : undefined;
      centroids.set(id, { x, y });
      yield row([
        ...[frame, rounded(timestamps[frame], 6), id, object.name, object.category],
        ...[rounded(x, 3), rounded(y, 3), area, mask.box.x, mask.box.y, mask.box.width, mask.box.height],
        from && rounded(Math.hypot(x - from.x, y - from.y) / seconds, 3),
        source.stateOf?.(frame, id),
        ...valuesAt(attributes?.get(id), names, frame),
        ...tagValues,
      ]);
    }
    before = { frame, centroids };
  }
}

/** Cells with a semicolon or a tab are quoted too, as some spreadsheets split at those. */
function row(values: (AttributeValue | undefined)[]): string {
  return `${Papa.unparse([values.map(cellOf)], { quotes: (cell: string) => /[;\t]/.test(cell) })}\r\n`;
}

function namesIn(list: Attributes): string[] {
  return [...new Set(list?.map(({ name }) => name))].sort();
}

function valuesAt(list: Attributes, names: string[], frame: number): (AttributeValue | undefined)[] {
  const values = attributesAt(list, frame);
  return names.map((name) => values.get(name));
}

/** The mean of its pixels' centres, and their number. */
function measure({ box, data }: CroppedMask): Point & { area: number } {
  let [across, down, area] = [0, 0, 0];
  for (let y = 0, i = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++) {
      if (!data[i++]) continue;
      across += x;
      down += y;
      area++;
    }
  }
  return { x: box.x + across / area + 0.5, y: box.y + down / area + 0.5, area };
}

function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}
