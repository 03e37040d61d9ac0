/** supervision, datumaro, TrackEval and pycocotools read our exports back. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { boundsOf } from '../../../src/masks/label-map.ts';
import { encodeRgbaPng } from '../../../src/masks/png.ts';
import { draw, exampleSource, exported, scene, SIZE } from '../../support/masks.ts';

// Node cannot encode JPEG. The readers look at a picture's content, and only for its size.
vi.mock('../../../src/formats/writing/export-frames.ts', async (original) => ({
  ...(await original()),
  encodePhoto: async (image) => encodeRgbaPng(image),
}));

const PYTHON = process.env.MASKREEL_PYTHON;
const objects = [
  { id: 3, name: 'no', colour: [1, 2, 3] },
  { id: 200, name: 'x', colour: [4, 5, 6], category: 'Zoë <"&\'> 犬🐕: #1', parent: 3 },
];
/** A ring beside a box; two parts with a speck, and a thin diagonal; a small box in the corner, and a sieve. */
const frames = [
  scene([3, 200]),
  draw((x, y) => (x - y === 30 ? 200 : y > 34 && (x < 30 || (x > 33 && x < 60) || (x === 70 && y === 60)) ? 3 : 0)),
  draw(() => 0),
  draw((x, y) => (x > 89 && y > 58 ? 200 : x < 60 && (x % 7 < 4 || y % 5 < 3) ? 3 : 0)),
];
const EXPORTS = {
  yolo: ['yolo', {}],
  labelme: ['labelme', {}],
  'cvat-video': ['cvat', {}],
  'cvat-masks': ['cvat-images', {}],
  'cvat-polygons': ['cvat-images', { polygons: true }],
  'coco-runs': ['coco', {}],
  'coco-polygons': ['coco', { polygons: true }],
};

const BOXES = { boxes: ['yolo-boxes', {}], mot: ['mot', {}] };

test.skipIf(!PYTHON)(
  'each object comes back under its name, with an IoU of 0.98 or better, or as its very box',
  async ({ onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), 'maskreel-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const source = exampleSource({ objects, labels: async (frame) => frames[frame] });
    for (const [name, [format, options]] of Object.entries({ ...EXPORTS, ...BOXES })) {
      const files = await exported(format, source, undefined, options);
      // datumaro wants the frames beside a CVAT file.
      if (name.startsWith('cvat'))
        for (const [path, bytes] of await exported('frames', source)) files.set(`images/${path}`, bytes);
      for (const [path, bytes] of files) {
        mkdirSync(dirname(join(folder, name, path)), { recursive: true });
        writeFileSync(join(folder, name, path), bytes);
      }
    }
    const script = join(import.meta.dirname, '../../support/read_exports.py');
    const found = JSON.parse(
      execFileSync(PYTHON, [script, folder, `${SIZE.width}`, `${SIZE.height}`], { encoding: 'utf8', stdio: 'pipe' }),
    );

    expect(found.HOTA).toEqual({ mot: 1 });
    for (const frame of [0, 1, 3]) {
      const inBox = (id) => {
        const box = boundsOf(frames[frame], id);
        const { data } = draw((x, y) =>
          Number(x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height),
        );
        return [...data.keys()].filter((i) => data[i]);
      };
      const name = source.frameNames[frame];
      expect(found.boxes[name]).toEqual({ no: inBox(3), [objects[1].category]: inBox(200) });
      expect(found.mot[name]).toEqual({ '3:1': inBox(3), '200:1': inBox(200) });
    }
    for (const name of Object.keys(EXPORTS)) {
      expect(Object.keys(found[name]).sort(), name).toEqual([0, 1, 3].map((frame) => source.frameNames[frame]));
      for (const frame of [0, 1, 3]) {
        for (const { id, name: own, category = own } of objects) {
          const pixels = new Set(found[name][source.frameNames[frame]][category]);
          const truth = [...frames[frame].data.keys()].filter((i) => frames[frame].data[i] === id);
          const both = truth.filter((i) => pixels.has(i)).length;
          expect
            .soft(both / (truth.length + pixels.size - both), `${name}, frame ${frame}, object ${id}`)
            .toBeGreaterThanOrEqual(0.98);
        }
      }
    }
  },
);
