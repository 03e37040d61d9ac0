/**
 * After any history of edits, mends, cuts, answers, runs, pauses, reloads and undos:
 * 1. a whole run leaves no mask that rests on an old reference;
 * 2. a run changes no drawn, imported, mended or approved mask, and no mask of an object that had nothing to track;
 * 3. a mask that is shown as up to date is one that today's references in its own shot give;
 * 4. undo restores all that its step changed, and nothing else.
 */
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { job, square, storedRecords } from './harness.ts';
import { BALL, DOG, JEANS, SHIRT, startJoined, TIP, walk } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts', () => ({ loadShippedSam: vi.fn() }));

const FRAMES = 28;
/** The footage has this one. */
const CUT = 18;
const READINGS = {
  1: [[JEANS], [JEANS, SHIRT], [JEANS, TIP], [JEANS, SHIRT, TIP]],
  2: [[DOG], [BALL], [DOG, BALL], [DOG]],
};
const RUNS = ['run', 'run', 'pause', 'pause', 'range', 'resume', 'afresh'];
const EDITS = [
  'mark',
  'mark',
  'mark',
  'mark',
  'absent',
  'clear',
  'save',
  'remove',
  'touch',
  'approve',
  'rename',
  'add',
  'accept',
  'dismiss',
];
const OTHERS = ['cut', 'cut', 'uncut', 'uncut', 'undo', 'undo', 'redo', 'reload', 'meddle'];
/** These give masks to another object. */
const TRANSFERS = ['swap', 'swap', 'swapOnward', 'swapOnward', 'split', 'split', 'merge'];
const MENDS = ['absentRange', 'clearRange', 'shrink', 'copy', 'interpolate'];

const actionOf = (kinds: string[]) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    frame: fc.nat(FRAMES - 1),
    object: fc.constantFrom(1, 1, 2),
    choice: fc.nat(3),
  });

async function live(actions) {
  const tab = await startJoined(FRAMES, walk, [CUT]);
  const { studio } = tab;
  await tab.mark(0, 1, JEANS);
  await tab.mark(6, 2, DOG);
  await tab.propagate();
  const cuts = async () => (await tab.state()).cuts;
  expect(await cuts()).toEqual([CUT]);
  const depth = async () => (await storedRecords(tab.database, 'projects'))[0].undo.length;
  const held = async () => ({ ...(await tab.contents()), cuts: await cuts() });
  const floor = await depth();
  /** By the number of undo steps, what the project held. */
  const versions = new Map([[floor, await held()]]);
  /** The objects that a run may have to track, and those whose passes may have started from an approved or handed-over mask. */
  const [changed, approved] = [new Set<number>(), new Set<number>()];
  let hasTransferred = false;

  async function masks() {
    const { frames } = await studio.snapshot();
    const all = frames.flatMap(([frame, summary]) =>
      Object.keys(summary).map((id) => ({ frame, object: Number(id), ...summary[id] })),
    );
    return Promise.all(all.map(async (one) => ({ ...one, things: await tab.thingsOn(one.frame, one.object) })));
  }

  async function expectFreshMasksRight() {
    const [all, known] = [await masks(), await cuts()];
    const shotOf = (frame: number) => known.filter((cut) => cut <= frame).length;
    for (const { frame, object, state, things, shot, approved: isApproved } of all) {
      expect(tab.shown.at(frame)[object].state, 'what the page shows').toBe(state);
      if (state !== 'predicted' || isApproved) continue;
      const references = all.filter(
        (one) =>
          one.object === object && ['reference', 'edited'].includes(one.state) && shotOf(one.frame) === shotOf(frame),
      );
      const beside = [references.findLast((one) => one.frame < frame), references.find((one) => one.frame > frame)];
      const where = `law 3: object ${object} on frame ${frame}`;
      expect(shot !== undefined, where).toBe(!references.some(({ area }) => area > 0));
      if (shot) {
        expect(things, where).toBe('-');
        continue;
      }
      if (!approved.has(object))
        expect(
          beside.map((one) => one?.things),
          where,
        ).toContain(things);
      // A pass that starts from a thing which none of its references shows may lose the object.
      if (things === '-' && hasTransferred && approved.has(object)) continue;
      for (const thing of things) expect(references.map((one) => one.things).join(), where).toContain(thing);
    }
  }

  async function run(start: () => Promise<{ finished: boolean }>, isWhole = false) {
    const isKept = ({ object, state, approved }) =>
      approved || !['predicted', 'stale'].includes(state) || !changed.has(object);
    const before = (await masks()).filter(isKept);
    const { finished } = await start();
    const after = await masks();
    for (const mask of before) expect(after, 'law 2').toContainEqual({ ...mask, state: expect.any(String) });
    if (!finished || !isWhole) return;
    for (const object of new Set(after.filter(({ state }) => state === 'reference').map((one) => one.object))) {
      expect(tab.lane(object), 'law 1').not.toMatch(/[S.E]/);
      changed.delete(object);
    }
  }

  for (const { kind, frame, object, choice } of [...actions, { kind: 'run' }]) {
    const range = { first: Math.max(0, frame - 2 * choice), last: frame };
    const mark = () => tab.mark(frame, object, ...READINGS[object][choice]);
    const ids = (await tab.state()).objects.map(({ id }) => id);
    if ([...EDITS, ...MENDS, 'meddle'].includes(kind)) changed.add(object);
    if (['undo', 'redo', 'afresh', 'cut', 'uncut', ...TRANSFERS].includes(kind)) {
      for (const id of [1, 2, ...ids]) changed.add(id);
    }
    if (kind === 'approve') approved.add(object);
    hasTransferred ||= TRANSFERS.includes(kind);
    if (hasTransferred && [...RUNS, 'meddle'].includes(kind)) for (const id of ids) approved.add(id);
    if (TRANSFERS.includes(kind) && approved.size > 0) approved.add(1).add(2);
    const act = {
      mark,
      absent: () => studio.edit(frame, object, { kind: 'absent' }),
      clear: () => studio.edit(frame, object, { kind: 'clear' }),
      save: async () => tab.lane(object)[frame] === 'T' || studio.saveReference(frame, [object]),
      remove: () => studio.removeReference(frame - (frame % 6), [object]),
      touch: () => tab.paint(frame, object, square(64, 112), false, { touchUp: true }),
      approve: () => studio.setApproval(object, range, choice > 0),
      rename: () => studio.updateObject(object, { name: `Name ${frame}` }),
      add: () => studio.addObject(),
      cut: () => studio.setCuts(job, [frame], true),
      uncut: async () => studio.setCuts(job, (await cuts()).slice(choice % 2, 1 + (choice % 2)), false),
      async accept() {
        const proposal = await studio.propose(job, object, frame, { wholeShot: true });
        if (proposal) await studio.acceptProposal(job, object, proposal.frame);
      },
      dismiss: () => studio.markAbsentFromShots(job, object, [frame]),
      swap: () => studio.swap(job, 1, 2, range),
      swapOnward: () => studio.swap(job, 1, 2, { first: frame, last: FRAMES - 1 }),
      async split() {
        const added = await studio.split(job, object, frame);
        changed.add(added);
        if (approved.has(object)) approved.add(added);
      },
      merge: () => studio.merge(job, object, ids.at(-1)),
      absentRange: () => studio.markAbsent(job, object, range),
      clearRange: () => studio.clear(job, object, range),
      shrink: () => studio.reshape(job, object, range, { kind: 'shrink', pixels: 1 }),
      copy: () => studio.copyMask(job, object, frame, range),
      interpolate: () => studio.interpolate(job, object, range),
      run: () => run(() => tab.propagate(), true),
      resume: () => run(() => tab.propagate({ resume: true }), true),
      afresh: () => run(() => tab.propagateFor(frame + 1, { everyFrame: true })),
      pause: () => run(() => tab.propagateFor(choice + 3)),
      range: () => run(() => tab.propagate({ range })),
      async meddle() {
        let left = 2;
        tab.hooks.afterFrame = () => --left === 0 && mark();
        await tab.propagate().finally(() => (tab.hooks.afterFrame = () => {}));
      },
      reload: () => tab.reload(),
      undo: async () => (await depth()) > floor && studio.undo(),
      redo: () => studio.redo(),
    }[kind];
    const before = await depth();
    await act().catch((error) => expect(error.code, error.stack).toBe('input'));
    const [now, contents] = [await depth(), await held()];
    if (['undo', 'redo', 'reload'].includes(kind) && versions.has(now))
      expect(contents, 'law 4').toEqual(versions.get(now));
    // An edit during a run is a second step, and what lies between the two was never seen.
    if (now > before + 1) versions.delete(now - 1);
    versions.set(now, contents);
    await expectFreshMasksRight();
  }
  await studio.closeProject();
}

async function expectLaws(kinds: string[], usualRuns: number) {
  const histories = fc.array(actionOf(kinds), { minLength: 14, maxLength: 22 });
  const numRuns = Number(import.meta.env.VITE_LAW_RUNS ?? (import.meta.env.VITE_SLOW_TESTS ? 24 : usualRuns));
  await fc.assert(fc.asyncProperty(histories, live), { seed: 22, numRuns, endOnFailure: true });
}

test('the four laws hold after any history', () => expectLaws([...RUNS, ...EDITS, ...OTHERS], 6), 1_800_000);

test(
  'they hold among mends too',
  () => expectLaws([...TRANSFERS, ...MENDS, ...new Set([...RUNS, ...EDITS, ...OTHERS]), 'mark', 'run', 'undo'], 3),
  1_800_000,
);
