import { describe, expect, test, vi } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { job, maskFile, square, startProject, storedRecords } from './harness.ts';
import { BALL, DOG, JEANS, SHIRT, startJoined } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts', () => ({ loadShippedSam: vi.fn() }));

const range = (first: number, last: number) => ({ first, last });
const upper = (frame: number) => square(2 + 4 * frame, 2);
const lower = (frame: number) => square(2 + 4 * frame, 20);

/** Two tracks that change places from frame 4 on. The upper one is missing on the frames of `gap`. */
async function startImported(asReferences: boolean, gap: number[] = []) {
  const tab = await startProject();
  const files = Array.from({ length: 8 }, (_, frame) => {
    const [top, bottom] = frame < 4 ? [1, 2] : [2, 1];
    return maskFile(`${1001 + frame}.png`, {
      [bottom]: lower(frame),
      ...(!gap.includes(frame) && { [top]: upper(frame) }),
    });
  });
  await tab.importMasks(files, asReferences);
  return tab;
}

describe('on imported tracks', () => {
  test.for([true, false])('a swap and an interpolation leave nothing to track (references: %s)', async (references) => {
    const tab = await startImported(references, [5, 6]);
    const { studio } = tab;
    const before = await tab.contents();
    expect(await studio.swap(job, 1, 2, range(4, 7))).toBe(4);
    expect(await studio.unfinished()).toEqual([]);
    expect(await studio.interpolate(job, 1, range(4, 7))).toBe(2);
    for (let frame = 0; frame < 8; frame++) {
      expect([await tab.wholeBox(frame, 1), await tab.wholeBox(frame, 2)]).toEqual([upper(frame), lower(frame)]);
    }
    expect(tab.lane(1)).toBe(references ? 'RRRRRTTR' : 'PPPPTTTT');
    expect(await studio.unfinished()).toEqual([]);
    await studio.undo();
    await studio.undo();
    expect(await tab.contents()).toEqual(before);
  });

  test('a split and a merge give the masks back, and leave nothing to track', async () => {
    const tab = await startImported(false);
    const { studio } = tab;
    await studio.updateObject(1, { name: 'Ant 1', category: 'ant', parent: 2 });
    const before = await tab.contents();
    expect(await studio.split(job, 1, 4)).toBe(3);
    expect((await tab.state()).objects[2]).toMatchObject({ name: 'Ant 2', category: 'ant', parent: 2 });
    expect([await tab.wholeBox(3, 3), await tab.wholeBox(4, 1)]).toEqual([undefined, undefined]);
    expect([await tab.wholeBox(3, 1), await tab.wholeBox(4, 3)]).toEqual([upper(3), lower(4)]);
    expect(await studio.unfinished()).toEqual([]);
    await studio.merge(job, 1, 3);
    expect(await tab.contents()).toMatchObject({ pixels: before.pixels, objects: before.objects });
    expect(await studio.unfinished()).toEqual([]);
  });

  test('approvals go with the masks, and a merged mask is approved only if both were', async () => {
    const tab = await startImported(false);
    const approved = (id: number) => [0, 1, 2, 3, 4, 5, 6, 7].filter((frame) => tab.shown.at(frame)[id].approved);
    await tab.studio.setApproval(1, range(0, 5), true);
    await tab.studio.setApproval(2, range(0, 1), true);
    await tab.studio.swap(job, 1, 2, range(4, 7));
    expect([approved(1), approved(2)]).toEqual([
      [0, 1, 2, 3],
      [0, 1, 4, 5],
    ]);
    await tab.studio.merge(job, 1, 2);
    expect(approved(1)).toEqual([0, 1]);
    expect(tab.shown.at(0)[1].area).toBe(72);
  });

  test('attributes go with the masks', async () => {
    const { studio, state } = await startImported(false);
    const spans = async () =>
      (await state()).objects.map(({ attributes = [] }) => attributes.map(({ first, last }) => [first, last]));
    await studio.setAttribute(job, 1, 'feeding', true, range(2, 7));
    await studio.swap(job, 1, 2, range(4, 7));
    await studio.split(job, 2, 6);
    expect(await spans()).toEqual([[[2, 3]], [[4, 5]], [[6, 7]]]);
    await studio.merge(job, 1, 2);
    expect(await spans()).toEqual([[[2, 5]], [[6, 7]]]);
  });

  test('a merge takes over the parts of the other, and makes no object a part of itself', async () => {
    const { studio, state } = await startImported(false);
    await studio.addObject({ parent: 2 });
    await studio.updateObject(1, { parent: 2 });
    await studio.merge(job, 1, 2);
    expect((await state()).objects.map(({ id, parent }) => [id, parent])).toEqual([
      [1, undefined],
      [3, 1],
    ]);
  });

  test('swapped masks outlast the undo steps that held their earlier pixels', async () => {
    const tab = await startImported(false);
    await tab.studio.swap(job, 1, 2, range(4, 7));
    await tab.studio.undo();
    await tab.studio.clear(job, 1, range(0, 0));
    await tab.studio.closeProject();
    await tab.studio.openProject(tab.id);
    expect(await tab.wholeBox(5, 1)).toEqual(lower(5));
    expect(await storedRecords(tab.database, 'masks')).toHaveLength(16);
  });

  test('a grown mask stops at another object, and a shrunk one never vanishes', async () => {
    const tab = await startImported(true, [2]);
    const { studio } = tab;
    await studio.reshape(job, 1, range(0, 3), { kind: 'grow', pixels: 1 });
    expect(await tab.wholeBox(1, 1)).toEqual(square(5, 1, 8));
    expect(tab.lane(1)).toBe('RRARRRRR');
    expect(await studio.reshape(job, 2, range(0, 3), { kind: 'shrink', pixels: 3 })).toBe(0);
    await studio.reshape(job, 1, range(0, 7), { kind: 'grow', pixels: 15 });
    const [grown, other] = [await studio.mask(1, 1), await studio.mask(1, 2)];
    expect(grown.data.some((value, i) => value && other.data[i])).toBe(false);
    // Row 23 would lie wholly on the other object.
    expect(await tab.wholeBox(1, 1)).toMatchObject({ y: 0, height: 23 });
    expect(await studio.unfinished()).toEqual([]);
  });

  test('holes and specks go on every frame of the range, and on no other', async () => {
    const tab = await startProject();
    await tab.paint(0, 1, square(4, 4, 12));
    await tab.paint(0, 1, square(8, 8, 2), true);
    await tab.paint(0, 1, square(30, 20, 1));
    expect(await tab.studio.copyMask(job, 1, 0, range(0, 4))).toBe(4);
    await tab.studio.reshape(job, 1, range(1, 3), { kind: 'fill-holes' });
    await tab.studio.reshape(job, 1, range(2, 4), { kind: 'remove-specks' });
    expect([0, 1, 2, 3, 4].map((frame) => tab.shown.at(frame)[1].area)).toEqual([141, 145, 144, 144, 140]);
    expect(tab.lane(1)).toBe('ETTTT...');
  });

  test('the nearest object is the one on this frame, or the track that has just ended there', async () => {
    const tab = await startImported(false);
    await tab.studio.addObject();
    await tab.paint(1, 3, square(12, 2));
    expect(await tab.studio.nearestObjects(job, 1, 1)).toEqual([3, 2]);
    const later = await tab.studio.split(job, 1, 3);
    await tab.studio.deleteObject(3);
    expect(await tab.studio.nearestObjects(job, later, 3)).toEqual([1, 2]);
  });

  test('a mend that is refused or stopped changes nothing', async () => {
    const tab = await startImported(false, [2]);
    const { studio } = tab;
    await studio.setCuts(job, [6], true);
    await studio.updateObject(await studio.addObject(), { locked: true });
    const before = [await tab.contents(), (await tab.state()).undo];
    const refusals = [
      [() => studio.swap(job, 1, 1, range(0, 3)), /with itself/],
      [() => studio.swap(job, 1, 2, range(3, 8)), /no frames 3 to 8/],
      [() => studio.swap(job, 1, 2, undefined), /as a range/],
      [() => studio.swap(job, 1, 3, range(0, 3)), /locked/],
      [() => studio.merge(job, 1, 3), /locked/],
      [() => studio.merge(job, 1, 9), /no object 9/],
      [() => studio.split(job, 1, 0), /needs masks before it/],
      [() => studio.markAbsent(job, 3, range(0, 3)), /locked/],
      [() => studio.reshape(job, 1, range(0, 3), { kind: 'grow', pixels: NaN }), /whole number of pixels/],
      [() => studio.copyMask(job, 1, 2, range(0, 3)), /no mask on frame 2/],
      [() => studio.interpolate(job, 1, range(0, 2)), /no mask on frame 2/],
      [() => studio.interpolate(job, 1, range(0, 1)), /no frame between/],
      [() => studio.interpolate(job, 1, range(4, 7)), /a cut between/],
    ] as const;
    for (const [mend, message] of refusals) {
      await expect(mend()).rejects.toMatchObject({ code: 'input', message: expect.stringMatching(message) });
    }
    const stop = new AbortController();
    const stopped = new Job(stop.signal, ({ done }) => done > 0 && stop.abort());
    await expect(studio.swap(stopped, 1, 2, range(0, 7))).rejects.toMatchObject({ name: 'AbortError' });
    expect([await tab.contents(), (await tab.state()).undo]).toEqual(before);
  });
});

describe('on tracked masks', () => {
  async function startTracked() {
    const tab = await startJoined(12);
    await tab.mark(0, 1, JEANS);
    await tab.mark(0, 2, DOG);
    await tab.propagate();
    return tab;
  }

  test('no run undoes a swap, and a correction among the swapped masks carries on from there', async () => {
    const tab = await startTracked();
    await tab.studio.swap(job, 1, 2, range(4, 11));
    expect(tab.lane(1)).toBe('RPPPTTTTTTTT');
    expect(await tab.propagate()).toMatchObject({ wasUpToDate: true });
    await tab.propagate({ everyFrame: true });
    expect([await tab.things(1), await tab.things(2)]).toEqual(['j×4 d×8', 'd×4 j×8']);

    await tab.mark(8, 2, JEANS, SHIRT);
    expect(tab.lane(2).slice(4)).toBe('TTTTRSSS');
    await tab.propagate();
    expect(await tab.things(2)).toMatch(/ j×4 js×4$/);
  });

  test('a run carries on from the last swapped mask', async () => {
    const tab = await startJoined(12);
    // A lure that no frame springs: the stand-in keeps to the jeans once its last mask is on them.
    tab.temper.strays = { 99: [DOG, JEANS] };
    await tab.mark(0, 1, JEANS);
    await tab.mark(0, 2, DOG);
    await tab.propagate({ range: range(0, 7) });
    await tab.studio.swap(job, 1, 2, range(4, 7));
    await tab.propagate();
    expect(await tab.things(2)).toBe('d×4 j×8');
  });

  test('a problem among swapped masks is still told, also after a backup', async () => {
    const tab = await startJoined(16);
    tab.temper.iou = (frame, things) => (frame === 12 && things.includes(JEANS) ? 0.3 : 0.9);
    await tab.mark(0, 1, JEANS);
    await tab.propagate();
    await tab.studio.swap(job, 1, 2, range(4, 15));
    const doubt = expect.objectContaining({ object: 2, first: 12, reason: 'doubtful' });
    expect(await tab.studio.problems(job)).toContainEqual(doubt);

    const { readable, writable } = new TransformStream();
    const [blob] = await Promise.all([
      new Response(readable).blob(),
      tab.studio.backUpProject(job, tab.id, writable, true),
    ]);
    await tab.studio.createProject(job, [{ path: 'backup.maskreel', blob }]);
    expect(await tab.studio.problems(job)).toContainEqual(doubt);
    await tab.studio.saveReference(8, [2]);
    expect(tab.lane(2).slice(4)).toBe('TTTTRSSSSSSS');
  });

  test('masks that are swapped with all their references stay predictions, and up to date', async () => {
    const tab = await startTracked();
    await tab.studio.swap(job, 1, 2, range(0, 11));
    expect([tab.lane(1), await tab.things(1)]).toEqual(['RPPPPPPPPPPP', 'd×12']);
    expect(await tab.propagate()).toMatchObject({ wasUpToDate: true });
  });

  test('masks whose reference is swapped away get another', async () => {
    const tab = await startTracked();
    await tab.studio.swap(job, 1, 2, range(0, 3));
    expect(tab.lane(1)).toBe('RTTTRPPPPPPP');
    await tab.propagate({ everyFrame: true });
    expect(await tab.things(1)).toBe('d×4 j×8');
  });

  test('after a split, a run carries on with the new object and not with the old', async () => {
    const tab = await startJoined(12);
    await tab.mark(0, 1, BALL);
    await tab.propagate({ range: range(0, 7) });
    const added = await tab.studio.split(job, 1, 4);
    await tab.propagate({ lateObjects: 'search' });
    expect([await tab.things(1), await tab.things(added)]).toEqual(['b×4 -×8', '-×4 b×8']);
  });

  test('a frame on which the tracker lost the object is still lost, and not absent, after a swap', async () => {
    const tab = await startJoined(12);
    tab.temper.misses = (frame) => frame === 6;
    await tab.mark(0, 1, JEANS);
    await tab.propagate();
    await tab.studio.swap(job, 1, 2, range(4, 11));
    expect(tab.shown.at(6)[2]).toMatchObject({ state: 'predicted', area: 0 });
  });

  test('a range is absent for good and makes nothing stale, until it is cleared', async () => {
    const tab = await startTracked();
    await tab.mark(11, 1, JEANS);
    await tab.propagate();
    await tab.studio.markAbsent(job, 1, range(4, 10));
    expect(tab.lane(1)).toBe('RPPPTTTTTTTR');
    expect(await tab.propagate()).toMatchObject({ wasUpToDate: true });
    await tab.propagate({ everyFrame: true });
    expect(await tab.things(1)).toBe('j×4 -×7 j×1');
    expect(await tab.studio.clear(job, 1, range(4, 10))).toBe(7);
    await tab.propagate();
    expect(await tab.things(1)).toBe('j×12');
  });

  test('a merged mask is stale only where one of the two had yet to be tracked', async () => {
    const tab = await startTracked();
    await tab.studio.clear(job, 2, range(9, 11));
    await tab.studio.merge(job, 1, 2);
    expect(tab.lane(1)).toBe('RTTTTTTTTSSS');
    expect(await tab.things(1)).toBe('jd×9 j×3');
  });

  test('masks that are reshaped together keep their doubts, also after a backup, and stale ones stay stale', async () => {
    const tab = await startJoined(8);
    tab.temper.iou = (frame) => (frame === 5 ? 0.3 : 0.9);
    await tab.mark(0, 1, JEANS);
    await tab.propagate();
    await tab.studio.reshape(job, 1, range(4, 6), { kind: 'shrink', pixels: 1 });
    await tab.mark(0, 1, JEANS, SHIRT);
    await tab.studio.reshape(job, 1, range(2, 5), { kind: 'shrink', pixels: 1 });
    expect(tab.lane(1)).toBe('RSSSTTTS');

    const { readable, writable } = new TransformStream();
    const [blob] = await Promise.all([
      new Response(readable).blob(),
      tab.studio.backUpProject(job, tab.id, writable, true),
    ]);
    await tab.studio.createProject(job, [{ path: 'backup.maskreel', blob }]);
    expect(await tab.studio.problems(job)).toContainEqual(expect.objectContaining({ first: 5, reason: 'doubtful' }));
  });

  test('a mend of a reference outdates what was tracked from it', async () => {
    const tab = await startTracked();
    await tab.studio.reshape(job, 1, range(0, 3), { kind: 'shrink', pixels: 1 });
    expect([tab.lane(1), tab.lane(2)]).toEqual(['RTTTSSSSSSSS', 'RPPPPPPPPPPP']);
  });
});
