import { expect, test, vi } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { ffmpegFrames } from '../media/fixtures.ts';
import { job, startTab, storedRecords } from './harness.ts';
import { BALL, DOG, JEANS, SHIRT, startJoined, walk } from './joined.ts';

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
    files: 18,
    unsegmented: [],
    stale: [],
    unanswered: [SECOND, THIRD],
  });
  expect(await tab.propagate()).toEqual({ finished: true, wasUpToDate: true });
  await tab.studio.setApproval(1, { first: 0, last: 17 }, true);
  expect(await tab.unanswered()).toEqual([SECOND, THIRD]);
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
