import { expect, test, vi } from 'vitest';
import { runBenchmark } from '../../../src/api/benchmark.ts';
import { framesIn } from '../../../src/base/geometry.ts';
import { Job } from '../../../src/base/job.ts';
import { ffmpegFrames } from '../media/fixtures.ts';
import { frameFiles, job, maskFile, square, startTab, storedRecords } from './harness.ts';
import { BALL, DOG, JEANS, SHIRT, startJoined, TIP, walk } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts', () => ({ loadShippedSam: vi.fn() }));

/** Three shots of six frames, with object 1 marked in the middle of the first, and tracked. */
async function startEdited() {
  const tab = await startJoined(18, walk, [6, 12]);
  await tab.mark(3, 1, JEANS);
  await tab.propagate();
  const unanswered = async () => (await tab.studio.unfinished()).flatMap((one) => one.unanswered ?? []);
  /** The frames that the network has looked at since the last call. */
  const looked = () => [...new Set(tab.temper.tracked.splice(0).map(([frame]) => frame))].sort((a, b) => a - b);
  return { ...tab, unanswered, looked };
}

const [SECOND, THIRD] = [
  { first: 6, last: 11 },
  { first: 12, last: 17 },
];

test('a reference serves its whole shot; the others cost no network, stay empty and are reported', async () => {
  const tab = await startEdited();
  expect(await tab.things(1)).toBe('j×6 -×12');
  expect(tab.looked()).toEqual([0, 1, 2, 4, 5]);
  expect(await tab.unanswered()).toEqual([SECOND, THIRD]);
  expect((await tab.download('masks')).report).toEqual({
    files: 6,
    problems: [SECOND, THIRD].map((shot) => ({ ...shot, object: 1, reason: 'new-shot' })),
    unsegmented: framesIn({ first: 6, last: 17 }),
    stale: [],
    unanswered: [SECOND, THIRD],
  });
  expect(await tab.propagate()).toEqual({ finished: true, wasUpToDate: true });
  await tab.studio.setApproval(1, { first: 0, last: 17 }, true);
  expect(await tab.unanswered()).toEqual([SECOND, THIRD]);
});

test('label formats leave out an unanswered shot until it is tracked or answered, and mattes stay whole', async () => {
  const tab = await startEdited();
  const count = async (format: string, folder = '') =>
    Object.keys(await tab.unzipped(format)).filter((path) => path.startsWith(folder)).length;
  expect(await count('mattes', 'object_001')).toBe(18);
  expect([await count('xmem', 'images/'), await count('xmem', 'masks/')]).toEqual([18, 6]);
  await expect(tab.download('masks', { frames: SECOND })).rejects.toThrow('Unanswered shots are left out');

  await tab.studio.markAbsentFromShots(job, 1, [12]);
  expect(await count('masks')).toBe(12);
  await tab.mark(8, 1, JEANS);
  expect((await tab.download('masks')).report).toEqual({ files: 13, unsegmented: [6, 7, 9, 10, 11], stale: [] });
  await tab.propagate();
  expect(await count('masks')).toBe(18);
});

test('one object’s unanswered shot leaves out another’s tracked frames, but not its marked one', async () => {
  const tab = await startEdited();
  await tab.mark(8, 2, DOG);
  await tab.propagate();
  await tab.studio.markAbsentFromShots(job, 2, [0]);
  const written = async (objects: number[]) => Object.keys(await tab.unzipped('masks', { objects }));
  expect(await written([1, 2])).toEqual([0, 1, 2, 3, 4, 5, 8].map((frame) => `${1000 + frame}.png`));
  expect(await written([2])).toHaveLength(12);
});

test.each(['a run', 'an answer'])('an object that %s empties gives back what it took from another', async (cause) => {
  const tab = await startJoined(8);
  await tab.mark(0, 1, JEANS, SHIRT);
  await tab.mark(3, 2, SHIRT);
  await tab.propagate();
  expect([await tab.thingsOn(5, 1), await tab.thingsOn(5, 2)]).toEqual(['js', '-']);
  await tab.studio.setCuts(job, [3], true);
  if (cause === 'an answer') await tab.studio.markAbsentFromShots(job, 1, [5]);
  await tab.propagate();
  expect(await tab.things(1)).toBe('js×3 -×5');
  expect(await tab.things(2)).toBe('-×3 s×5');
});

test('a proposal keeps to the trim, and does not replace a mask that was drawn since', async () => {
  const tab = await startEdited();
  await tab.studio.updateSettings({ trim: { first: 0, last: 7 } });
  expect(await tab.studio.propose(job, 1, 6, { wholeShot: true })).toMatchObject({ frame: 7 });
  await tab.mark(7, 1, SHIRT);
  await expect(tab.studio.acceptProposal(job, 1, 7)).rejects.toThrow('after this was proposed');
  expect(await tab.thingsOn(7, 1)).toBe('s');
});

test('without the footage, “not in this shot” says nothing of frames that were never searched', async () => {
  const tab = await startTab(undefined, { keepFootage: false });
  const { id } = await tab.studio.createProject(job, frameFiles(60));
  await tab.importMasks([maskFile('1001.png', { 1: square(2, 2) })]);
  await tab.studio.setCuts(job, [40], true);
  await tab.studio.closeProject();
  const { studio } = await startTab(tab.database);
  expect((await studio.openProject(id)).source).toBe('missing');
  await expect(studio.markAbsentFromShots(job, 1, [50])).rejects.toThrow('is not in this browser');
  await studio.markAbsentFromShots(job, 1, [42]);
  const [{ untracked }] = await studio.unfinished({ first: 40, last: 59 });
  expect(untracked).toEqual(framesIn({ first: 48, last: 59 }));
});

test('removing a cut keeps the corrections that one import made on both sides of it', async () => {
  const tab = await startJoined(24, walk, [6]);
  await tab.mark(3, 1, JEANS);
  await tab.mark(8, 1, JEANS);
  await tab.propagate();
  await tab.importMasks([tab.maskOf(3, 1, JEANS, SHIRT), tab.maskOf(8, 1, JEANS, TIP)]);
  await tab.studio.setCuts(job, [6], false);
  await tab.propagate();
  expect(await tab.things(1)).toMatch(/ jt×1[6-9]$/);
});

test('a single picture is one shot, and takes no cut', async () => {
  const { studio } = await startTab();
  await studio.createProject(job, frameFiles(1));
  expect(await studio.shots(job)).toEqual([{ first: 0, last: 0 }]);
  await expect(studio.setCuts(job, [1], true)).rejects.toThrow('A single picture');
});

test('a benchmark counts and corrects only frames that are tracked', async () => {
  const tab = await startEdited();
  expect(await runBenchmark(job, tab.studio)).toMatchObject({ frames: 6 });
  expect(await tab.unanswered()).toEqual([SECOND, THIRD]);
});

test('a script’s run searches its whole range, and no more, before its first mask', async () => {
  const tab = await startJoined(100, (frame) => walk(frame % 8), [60]);
  await tab.mark(0, 1, JEANS);
  await tab.propagateFor(1, { range: { first: 0, last: 70 }, cutsFirst: true });
  const [{ foundCuts }] = await storedRecords(tab.database, 'projects');
  expect(foundCuts).toEqual({ searched: [{ first: 0, last: 95 }], frames: [60] });
});

test('a proposal is no mask until it is accepted, and then only its own shot is tracked', async () => {
  const tab = await startEdited();
  const before = await tab.contents();
  // The middle of the shot is tried first.
  tab.temper.misses = (frame, hasRecent) => frame === 9 && !hasRecent;
  const proposal = await tab.studio.propose(job, 1, 6, { wholeShot: true });
  expect(proposal).toMatchObject({ frame: 7, isSure: true });
  expect(await tab.contents()).toEqual(before);
  await expect(tab.studio.acceptProposal(job, 1, 8)).rejects.toThrow('Nothing is proposed');

  tab.temper.misses = () => false;
  await tab.studio.acceptProposal(job, 1, 7);
  expect(tab.lane(1)).toBe('PPPRPPSRSSSSPPPPPP');
  tab.looked();
  await tab.propagate();
  expect(tab.looked()).toEqual([6, 8, 9, 10, 11]);
  expect(tab.sweeps.at(-1)!.references.map(({ frame }) => frame)).toEqual([7]);
  expect(await tab.things(1)).toBe('j×12 -×6');
  expect(await tab.unanswered()).toEqual([THIRD]);
});

test('a thing that is another object in that shot is not proposed', async () => {
  const tab = await startEdited();
  await tab.mark(9, 2, JEANS);
  expect(await tab.studio.propose(job, 1, 9)).toBeUndefined();
  await tab.mark(9, 2, DOG);
  expect(await tab.studio.propose(job, 1, 9)).toMatchObject({ frame: 9 });
});

test('“not in this shot” outlasts runs and a backup, and a mark takes it back', async () => {
  const tab = await startEdited();
  await expect(tab.studio.markAbsentFromShots(job, 1, [0])).rejects.toThrow('is marked on frame 3');
  await tab.studio.markAbsentFromShots(job, 1, [8]);
  // Absent on one frame says nothing of the rest of its shot.
  await tab.studio.edit(14, 1, { kind: 'absent' });
  await tab.propagate({ everyFrame: true });
  expect(await tab.unanswered()).toEqual([THIRD]);

  await tab.studio.setCuts(job, [15], true);
  await tab.studio.setCuts(job, [12], false);
  const other = await startTab();
  const { state } = await other.studio.createProject(job, [
    { path: 'a.maskreel', blob: (await tab.download('project')).blob },
  ]);
  expect(state.cuts).toEqual([6, 15]);
  expect(await other.studio.unfinished()).toEqual(await tab.studio.unfinished());

  await tab.mark(8, 1, SHIRT);
  await tab.propagate();
  expect(await tab.things(1)).toBe('j×6 s×8 -×4');
});

test('a privacy video covers an unanswered shot whole, and not one that the object is not in', async () => {
  const tab = await startEdited();
  await tab.studio.markAbsentFromShots(job, 1, [6]);
  const { blob, report } = await tab.download('redacted-video', { redaction: 'solid' });
  const frames = await ffmpegFrames(new File([blob], 'out'), { width: 128, height: 128 });
  const showsBall = frames.map(({ data }) => Number(data[4 * (106 * 128 + 106)] > BALL / 2)).join('');
  expect(showsBall).toBe('111111111111000000');
  expect(report.unanswered).toEqual([THIRD]);
});

test('adding or removing a cut is one step, and outdates only the masks that it can change', async () => {
  const tab = await startEdited();
  await tab.mark(14, 1, JEANS, SHIRT);
  await tab.propagate();
  const before = await tab.contents();

  await tab.studio.setCuts(job, [16], true);
  expect(tab.lane(1)).toBe('PPPRPPPPPPPPPPRPSS');
  await tab.studio.undo();
  expect(await tab.contents()).toEqual(before);
  expect((await tab.state()).cuts).toEqual([6, 12]);

  await tab.studio.setCuts(job, [12], false);
  expect(tab.lane(1)).toBe('PPPRPPSSSSSSPPRPPP');
  tab.looked();
  await tab.propagate();
  expect(tab.looked()).toEqual([6, 7, 8, 9, 10, 11]);
  expect(await tab.things(1)).toBe('j×6 js×12');
  await expect(tab.studio.setCuts(job, [0], true)).rejects.toThrow('from 1 to 17');
});

test('a run searches only just ahead of its masks, and stops at a cut that it had not planned for', async () => {
  const tab = await startJoined(150, (frame) => walk(frame % 8), [49, 120]);
  const stored = async () => (await storedRecords(tab.database, 'projects'))[0];
  await tab.mark(44, 1, JEANS);
  await tab.propagateFor(1, { direction: 'forward', start: 44 });
  expect((await stored()).foundCuts).toEqual({ searched: [{ first: 0, last: 47 }], frames: [] });
  await tab.propagate({ direction: 'forward', start: 44 });
  expect(await tab.things(1)).toBe('-×44 j×5 -×101');
  expect((await tab.state()).cuts).toEqual([49, 120]);
});

test('a run over a range far from the reference does not look for the object beyond a cut', async () => {
  const tab = await startJoined(110, (frame) => walk(frame % 8), [20]);
  await tab.mark(0, 1, JEANS);
  await tab.propagate({ range: { first: 100, last: 102 } });
  expect(tab.temper.tracked).toEqual([]);
  expect(tab.shown.at(101)[1]).toEqual({ state: 'predicted', area: 0, shot: 'unanswered' });
});

test('finding cuts can be stopped, and is neither an undo step nor a change to back up', async () => {
  const tab = await startJoined(60, (frame) => walk(frame % 8), [55]);
  const before = await tab.studio.snapshot();
  const stop = new AbortController();
  await expect(tab.studio.shots(new Job(stop.signal, ({ done }) => done > 0 && stop.abort()))).rejects.toThrow();
  expect((await tab.state()).cuts).toEqual([]);
  expect(await tab.studio.shots(job)).toEqual([
    { first: 0, last: 54 },
    { first: 55, last: 59 },
  ]);
  await tab.reload();
  const { modified, state } = await tab.studio.snapshot();
  expect({ modified, state }).toEqual({ modified: before.modified, state: { ...before.state, cuts: [55] } });
});
