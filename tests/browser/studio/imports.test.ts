import { describe, expect, test } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { frameFiles, job, maskFile, square, startProject, startTab, storedRecords } from './harness.ts';

describe('imports', () => {
  test('a mask that lacks an object leaves it unlabelled, and an empty mask marks it absent', async () => {
    const { importMasks, lane } = await startProject();
    const masks = [maskFile('1001.png', { 1: square(2, 2) }), maskFile('1003.png', { 7: square(20, 2) })];
    await importMasks([...masks, maskFile('1006.png', {})]);
    expect([lane(1), lane(7), lane(2)]).toEqual(['R....A..', '..R..A..', '........']);
  });

  test('a preview changes nothing, and a mapping merges or leaves out objects', async () => {
    const { studio, lane, box, state } = await startProject();
    const file = maskFile('mask.png', { 3: square(2, 2), 4: square(8, 2), 5: square(30, 20) });
    const preview = await studio.previewImport(job, [file], 6);
    expect([preview.frames, preview.objects.map(({ id }) => id)]).toEqual([[6], [3, 4, 5]]);
    expect(lane(3)).toBe('........');
    await studio.applyImport(job, { asReferences: true, mapping: { 3: 1, 4: 1, 5: 0 } });
    expect(await box(6, 1)).toEqual({ x: 2, y: 2, width: 12, height: 6 });
    expect((await state()).objects.map(({ name }) => name)).toEqual(['Object 1', 'Object 2']);
  });

  test('masks imported as predictions replace a person’s work too, and a reference stays one', async () => {
    const { studio, paint, lane, wholeBox } = await startProject();
    await paint(0, 1, square(10, 10));
    await studio.setApproval(1, { first: 0, last: 0 }, true);
    const boxes = { 1: square(30, 2), 2: square(12, 10) };
    await studio.previewImport(job, [maskFile('1001.png', boxes), maskFile('1002.png', boxes)], 0);
    const effect = { objects: 2, added: 3, replaced: 1, removed: 0, unchanged: 0, missed: 0, settled: 1 };
    expect(await studio.importEffect({})).toEqual(effect);
    expect(await studio.applyImport(job, { asReferences: false })).toEqual(effect);
    expect([lane(1), lane(2)]).toEqual(['RP......', 'PP......']);
    expect(await wholeBox(0, 1)).toEqual(square(30, 2));
    expect((await studio.snapshot()).frames[0][1][1].approved).toBeUndefined();
  });

  const both = { 1: square(2, 2), 2: square(20, 20) };
  const complete = (gone: number[]) =>
    [0, 1, 2, 3, 4].map((frame) => maskFile(`${1001 + frame}.png`, gone.includes(frame) ? { 1: both[1] } : both));

  test.each([true, false])(
    'an object that is gone from a run of masks is gone (references: %s)',
    async (references) => {
      const { studio, importMasks, wholeBox } = await startProject();
      await importMasks(complete([]), references);
      await studio.previewImport(job, complete([2]), 0);
      const effect = await studio.applyImport(job, { asReferences: references });
      expect(effect).toMatchObject({ added: 0, replaced: 0, removed: 1, unchanged: 9 });
      expect([await wholeBox(2, 2), await wholeBox(3, 2)]).toEqual([undefined, both[2]]);
    },
  );

  test('complete labels gain no mask from a run, but an object with a single mask among them is tracked', async () => {
    const { importMasks, propagate, lane } = await startProject();
    await importMasks(complete([2]).with(0, maskFile('1001.png', { ...both, 3: square(10, 10) })));
    await propagate();
    expect([lane(2), lane(3)]).toEqual(['RRARRPPP', 'RPPPPPPP']);
  });

  test('boxes as prompts leave the frames between key frames to the tracker, and none after a track’s end', async () => {
    const { studio, lane } = await startProject();
    const track = (id, y, kinds) =>
      `<track id="${id}" label="a">${[...kinds].map(
        (kind, frame) =>
          `<box frame="${frame}" keyframe="${+(kind !== '.')}" outside="${+(kind === 'x')}" xtl="2" ytl="${y}" xbr="9" ybr="${y + 6}"/>`,
      )}</track>`;
    const text = `<annotations>${track(1, 2, 'kkkkkk')}${track(2, 20, 'k..kx')}</annotations>`;
    await studio.previewImport(job, [{ path: 'a.xml', blob: new Blob([text]) }], 0, { boxesAre: 'prompts' });
    await studio.applyImport(job, { asReferences: false });
    expect([lane(1), lane(2)]).toEqual(['RRRRRR..', 'R..RAAAA']);
  });

  test('replacing a range takes other objects off it, but for locked ones, and leaves the other frames', async () => {
    const { studio, importMasks, lane, contents } = await startProject();
    await importMasks(complete([]));
    await studio.updateObject(1, { locked: true });
    const before = await contents();
    const files = [0, 1, 2, 3].map((frame) => maskFile(`${1001 + frame}.png`, { 5: square(30, 2) }));
    await studio.previewImport(job, files, 0);
    const scope = { range: { first: 1, last: 2 }, replace: true };
    expect(await studio.importEffect(scope)).toMatchObject({ added: 2, removed: 2, settled: 2 });
    await expect(studio.importEffect({ range: { first: 6, last: 7 } })).rejects.toThrow('no mask is on frames 6 to 7');
    await studio.applyImport(job, { ...scope, asReferences: true });
    expect([lane(1), lane(2), lane(5)]).toEqual(['RRRRR...', 'RAARR...', '.RR.....']);
    await studio.undo();
    expect(await contents()).toEqual(before);
  });

  test('an import that is stopped halfway leaves nothing', async () => {
    const { studio, contents, database } = await startProject();
    const before = await contents();
    await studio.previewImport(
      job,
      [1001, 1002, 1003].map((name) => maskFile(`${name}.png`, { 9: square(2, 2) })),
      0,
    );
    const stop = new AbortController();
    const stopping = new Job(stop.signal, ({ done }) => done === 2 && stop.abort());
    await expect(studio.applyImport(stopping, { asReferences: true })).rejects.toMatchObject({ name: 'AbortError' });
    expect(await contents()).toEqual(before);
    expect(await storedRecords(database, 'masks')).toEqual([]);
  });

  test('an XMem++ workspace opens with its references', async () => {
    const { studio } = await startTab();
    const { frames, state } = await studio.createProject(job, [
      ...frameFiles(3).map(({ path, blob }) => ({ path: path.replace('shot/', 'shot/images/'), blob })),
      ...[1001, 1002].map((name) => maskFile(`shot/masks/${name}.png`, { 1: square(2, 2) })),
      { path: 'shot/info.json', blob: new Blob(['{"references": [1], "num_objects": 1}']) },
    ]);
    expect(frames.map(([, summary]) => summary[1].state)).toEqual(['predicted', 'reference']);
    expect(state.undo).toBeUndefined();
  });
});
