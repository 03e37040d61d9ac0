import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import type { OutputFile } from '../../../src/base/files.ts';
import { Job } from '../../../src/base/job.ts';
import { boundsOf } from '../../../src/masks/label-map.ts';
import { decodeIndexedPng } from '../../../src/masks/png.ts';
import { frameFiles, job, square, startProject, startTab, storedRecords } from './harness.ts';

describe('exports', () => {
  test('every frame is written under its own number, and those never segmented are left out', async () => {
    const { paint, propagate, download } = await startProject();
    await paint(0, 2, square(10, 10));
    await propagate({ range: { first: 0, last: 5 } });
    const { report, blob } = await download('masks');
    const files = unzipSync(await blob.bytes());
    expect(report).toEqual({ files: 6, unsegmented: [6, 7], stale: [] });
    expect(Object.keys(files)).toEqual([1001, 1002, 1003, 1004, 1005, 1006].map((name) => `${name}.png`));
    expect(boundsOf(decodeIndexedPng(files['1006.png']), 2)).toEqual(square(15, 10));
  });

  test('every listed format gives files, and one alone if it has an extension', async () => {
    const { studio, paint, propagate } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagate();
    const formats = await studio.listFormats();
    expect(formats.map(({ id }) => id)).toEqual(expect.arrayContaining(['overlay-video', 'transparent-video']));
    for (const { id, extension } of formats) {
      const sizes: number[] = [];
      const write = async ({ data }: OutputFile) => void sizes.push((await new Response(data as BodyInit).blob()).size);
      const { files } = await studio.exportFiles(job, id, write);
      expect(sizes.filter(Boolean), id).toHaveLength(extension ? 1 : files);
      expect(files, id).toBeGreaterThan(0);
    }
  });

  test('a failed export aborts its sink, so that no file looks finished', async () => {
    const { download, studio } = await startProject();
    await expect(download('tiff')).rejects.toThrow(/no export format called “tiff”.*masks/);
    const { readable, writable } = new TransformStream();
    const stop = new AbortController();
    const exported = studio.exportTo(new Job(stop.signal, ({ done }) => done === 3 && stop.abort()), 'masks', writable);
    const outcomes = await Promise.allSettled([exported, new Response(readable).blob()]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  });
});

describe('the project file', () => {
  async function exported() {
    const tab = await startProject();
    const { studio, paint, propagate } = tab;
    await studio.updateObject(1, { name: '<b>Zoë</b> / "1"', colour: [1, 2, 3], category: 'person' });
    await paint(0, 1, square(10, 2));
    await paint(0, 2, square(10, 20));
    await studio.edit(7, 1, { kind: 'absent' });
    await propagate();
    await paint(3, 2, square(30, 20));
    await paint(2, 1, square(30, 2), false, { touchUp: true });
    await studio.setApproval(2, { first: 4, last: 5 }, true);
    await studio.updateObject(2, { parent: 1 });
    await studio.updateSettings({
      matting: false,
      background: 'blur',
      redaction: 'pixelate',
      notTargets: [2],
      lateObjects: 'enter',
    });
    await studio.suggest(job, {});
    await studio.setLayer(frameFiles(1)[0]);
    const model = await studio.addModel(job, { path: 'XMem.pth', blob: new Blob(['weights']) });
    await studio.updateSettings({ tracker: model.id, memory: { topK: 20 }, edges: { grow: 1, feather: 0 } });
    return { ...tab, blob: (await tab.download('project')).blob };
  }

  test('restores everything on another machine', async () => {
    const here = await exported();
    const there = await startTab();
    const opened = await there.studio.createProject(job, [{ path: 'shot.maskreel', blob: here.blob }]);
    expect(opened.state).toEqual({ ...(await here.state()), undo: undefined });
    expect(opened.footage).toEqual((await here.studio.snapshot()).footage);
    expect(await there.contents()).toEqual(await here.contents());
    expect(await there.unzipped('soft')).toEqual(await here.unzipped('soft'));
    expect(await there.unzipped('frames')).toEqual(await here.unzipped('frames'));
    expect(await there.studio.listModels()).toEqual(await here.studio.listModels());
  });

  test('holds nothing of an object that was deleted', async () => {
    const { studio, paint, unzipped } = await startProject();
    await paint(0, 1, square(10, 2));
    const alone = await unzipped('project');
    await paint(0, 2, square(12, 4));
    await studio.deleteObject(2);
    expect((await unzipped('project'))['masks/000000.bin']).toEqual(alone['masks/000000.bin']);
  });

  test('is refused by name if it is newer or damaged, and the workspace stays as it was', async () => {
    const { blob, studio, id, database } = await exported();
    const files = unzipSync(await blob.bytes());
    const manifest = JSON.parse(new TextDecoder().decode(files['maskreel.json']));
    const edited = (changes: object) => ({ 'maskreel.json': strToU8(JSON.stringify({ ...manifest, ...changes })) });
    const cases: [Record<string, Uint8Array | undefined>, RegExp][] = [
      [edited({ version: 3 }), /format version 3.*up to version 2/],
      [edited({ objects: [] }), /a mask has no object/],
      [edited({ suggestions: [8] }), /past the last/],
      [edited({ settings: { quality: 'superb' } }), /settings\.quality/],
      [edited({ footage: { ...manifest.footage, width: 50 } }), /not the footage/],
      [{ 'maskreel.json': strToU8('{') }, /not JSON/],
      [{ 'maskreel.json': undefined }, /maskreel\.json is missing/],
      [{ 'masks/000005.bin': undefined }, /000005\.bin is missing/],
      [{ 'masks/000005.bin': strToU8('text') }, /000005\.bin/],
      [{ 'masks/000001.bin': files['masks/000001.bin'].slice(0, -12) }, /000001\.bin cannot be read/],
      [{ 'masks/000003.bin': files['masks/000000.bin'].slice(5) }, /000003\.bin/],
      [edited({ objects: manifest.objects.map((one) => ({ ...one, parent: 9 })) }), /a part has no parent/],
      [{ [`models/${manifest.models[0].id}`]: strToU8('other') }, /XMem\.pth is damaged/],
    ];
    for (const [changes, cause] of cases) {
      const entries = Object.entries({ ...files, ...changes }).filter(([, bytes]) => bytes);
      const file = { path: 'bad.maskreel', blob: new Blob([zipSync(Object.fromEntries(entries)) as BlobPart]) };
      const error = await studio.createProject(job, [file]).catch((thrown) => thrown);
      expect(error.message).toMatch(cause);
      expect(error.message).toContain('bad.maskreel');
    }
    expect((await studio.snapshot()).id).toBe(id);
    expect(await storedRecords(database, 'projects')).toHaveLength(1);
  });
});
