import { expect, test, vi } from 'vitest';
import { clipBox, wholeBox } from '../../../src/base/geometry.ts';
import { Job } from '../../../src/base/job.ts';
import { recognise } from '../../../src/networks/registry.ts';
import { ffmpegFrames } from '../media/fixtures.ts';
import { job, storedRecords } from './harness.ts';
import { BALL, DOG, JEANS, type Scene, SHIRT, startJoined } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts', () => ({ loadShippedSam: vi.fn() }));
vi.mock('../../../src/networks/weights/checkpoint.ts', () => ({ readCheckpoint: vi.fn() }));
vi.mock('../../../src/networks/registry.ts', () => ({ recognise: vi.fn() }));

const SIDE = 128;
const SIZE = { width: SIDE, height: SIDE };
const LEVELS = [JEANS, SHIRT, DOG, BALL];
const [PERSON_ID, DOG_ID] = [1, 18];
const figure = (x: number, y = 40) => ({ x, y, width: 20, height: 48 });

/** The detector sees the scene's own boxes, on every sixth frame. All things are people, but for the dog. */
async function startStreet(frameCount: number, scene: Scene, cuts: number[] = []) {
  const tab = await startJoined(frameCount, scene);
  // On black, the step from the first frame's green to the second's passes for a cut.
  if (frameCount > 1) await tab.studio.setCuts(job, [1], false);
  await tab.studio.setCuts(job, cuts, true);
  for (const id of [1, 2]) await tab.studio.deleteObject(id);
  const detector = { looked: [] as number[], score: (_frame: number, _level: number) => 0.99, sees: scene };
  async function propose({ data }) {
    const frame = data[1];
    detector.looked.push(frame);
    return Object.entries(detector.sees(frame)).map(([level, { x, y, width, height }]) => ({
      box: { x: x / SIDE, y: y / SIDE, width: width / SIDE, height: height / SIDE },
      // The same in each of long-term attention's heads.
      feature: Float32Array.from(
        { length: 32 },
        (_, i) => Number(LEVELS[i % 4] === +level) * detector.score(frame, +level),
      ),
    }));
  }
  function classify(feature: Float32Array) {
    const probabilities = new Float32Array(91);
    const score = Math.max(...feature);
    probabilities[LEVELS[feature.indexOf(score) % 4] === DOG ? DOG_ID : PERSON_ID] = score;
    return probabilities;
  }
  const build = async () => ({ propose, dispose: async () => {} });
  vi.mocked(recognise).mockResolvedValue({ network: 'DETR', role: 'detector', load: () => ({ classify, build }) });
  const { id: model } = await tab.studio.addModel(job, { path: 'detr.safetensors', blob: new Blob(['weights']) });
  const find = { detector: model, classes: ['person'] };
  const ids = async () => (await tab.state()).objects.map(({ id }) => id);
  const redacted = async (request = {}) => {
    const { blob } = await tab.download('redacted-video', { redaction: 'solid', ...request });
    const frames = await ffmpegFrames(new File([blob], 'out'), SIZE);
    return (frame: number, x: number, y: number) => frames[frame].data[4 * (y * SIDE + x)] < 12;
  };
  return {
    ...tab,
    detector,
    model,
    find,
    ids,
    redacted,
    search: (classes = ['person']) => tab.propagate({ find: { ...find, classes } }),
    tracks: async () => Promise.all((await ids()).map(tab.things)),
  };
}

/** One stays. One comes into view on frame 8, and is almost out by the right edge on frame 20. The dog stays. */
const street: Scene = (frame) => ({
  [JEANS]: figure(8),
  ...(frame >= 8 && frame <= 20 && { [SHIRT]: clipBox(figure(72 + 4 * (frame - 8)), wholeBox(SIZE)) }),
  [DOG]: { x: 40, y: 100, width: 24, height: 20 },
});

test('each thing of a class gets one track from where it enters, and costs nothing once it has left', async () => {
  const tab = await startStreet(42, street);
  await tab.search();
  expect(await tab.tracks()).toEqual(['j×42', '-×8 s×13 -×21']);
  expect((await tab.state()).objects).toMatchObject([{ name: 'Person 1', category: 'person' }, { name: 'Person 2' }]);
  const framesOfSecond = tab.temper.tracked.filter(([, things]) => things.includes(SHIRT)).map(([frame]) => frame);
  expect(Math.max(...framesOfSecond)).toBe(24);
  expect(await tab.studio.unfinished()).toEqual([]);
  expect(await tab.propagate()).toMatchObject({ wasUpToDate: true });
});

test('a search is one undo step, and a second one finds only what is new', async () => {
  const tab = await startStreet(24, street);
  const before = await tab.contents();
  await tab.search();
  const after = await tab.contents();
  await tab.studio.undo();
  expect([await tab.contents(), (await tab.state()).settings.searched]).toEqual([before, undefined]);
  await tab.studio.redo();
  expect(await tab.contents()).toEqual(after);
  await tab.search(['person', 'dog']);
  expect(await tab.tracks()).toEqual(['j×24', '-×8 s×13 -×3', 'd×24']);
  expect(tab.detector.looked).toEqual([0, 6, 12, 18, 23]);
});

test('a person’s own object is tracked, and not found again', async () => {
  const tab = await startStreet(24, street);
  await tab.mark(15, 7, JEANS);
  await tab.search();
  expect((await tab.tracks()).sort()).toEqual(['-×8 s×13 -×3', 'j×24']);
  expect(await tab.things(7)).toBe('j×24');
});

test('someone who is hidden for a while keeps their id, even if the tracker does not find them again', async () => {
  const scene: Scene = (frame) => ({ [JEANS]: figure(8), ...((frame < 10 || frame > 21) && { [SHIRT]: figure(60) }) });
  const tab = await startStreet(36, scene);
  const [{ tracked }, isPrompted] = [tab.temper, () => tab.shown.references().some(({ frame }) => frame > 21)];
  tab.temper.misses = (frame) => frame > 21 && tracked.at(-1)[1].includes(SHIRT) && !isPrompted();
  await tab.search();
  expect(await tab.tracks()).toEqual(['j×36', 's×10 -×12 s×14']);
});

test('a track that is followed back onto the end of another is the same object', async () => {
  const scene: Scene = (frame) => (frame < 10 || frame > 13 ? { [SHIRT]: figure(frame < 10 ? 8 : 90) } : {});
  const tab = await startStreet(30, scene);
  tab.temper.misses = (frame) => frame > 13 && tab.shown.references().length === 1;
  const most = { objects: 0 };
  tab.hooks.afterFrame = async () => (most.objects = Math.max(most.objects, (await tab.ids()).length));
  await tab.search();
  expect([most.objects, await tab.tracks()]).toEqual([2, ['s×10 -×4 s×16']]);
});

test('a still needs no second sighting, and to hide everyone each picture is looked at', async () => {
  const still = await startStreet(1, street);
  still.detector.score = () => 0.9;
  await still.search();
  expect(await still.tracks()).toEqual(['j×1']);
  const tab = await startStreet(6, (frame) => (frame === 3 ? { [SHIRT]: figure(60) } : {}));
  await tab.studio.updateSettings({ hidesEveryone: true });
  await tab.search();
  expect((await tab.redacted())(3, 70, 60)).toBe(true);
});

test('an object keeps its memory when another joins the run', async () => {
  const tab = await startStreet(30, street);
  const remembers: boolean[] = [];
  tab.temper.recalls = (frame, things, recent) => frame === 13 && things.includes(JEANS) && remembers.push(recent > 1);
  await tab.search();
  expect(remembers).toEqual([true]);
});

test('a detection that nothing confirms is dropped, and one that little confirms is a problem', async () => {
  const scene: Scene = () => ({ [JEANS]: figure(8), [SHIRT]: figure(50), [BALL]: figure(90) });
  const tab = await startStreet(42, scene);
  tab.detector.sees = (frame) => ({
    [JEANS]: figure(8),
    ...(frame === 12 && { [SHIRT]: figure(50) }),
    ...([12, 18].includes(frame) && { [BALL]: figure(90) }),
  });
  await tab.search();
  expect(await tab.tracks()).toEqual(['j×42', 'b×42']);
  const [, doubtful] = await tab.ids();
  expect(await tab.studio.problems(job)).toEqual([{ object: doubtful, first: 0, last: 41, reason: 'unconfirmed' }]);
  await tab.studio.setApproval(doubtful, { first: 0, last: 41 }, true);
  expect(await tab.studio.problems(job)).toEqual([]);
});

test('no track crosses a cut or leaves the trim, and no shot is left unanswered', async () => {
  const tab = await startStreet(36, () => ({ [JEANS]: figure(8) }), [14]);
  await tab.studio.updateSettings({ trim: { first: 4, last: 31 } });
  const tracks = await tab.studio.findObjects(job, tab.model, {});
  expect(tracks.map(({ sightings }) => sightings.map(({ frame }) => frame)).sort()).toEqual([
    [14, 18, 24, 30, 31],
    [4, 6, 12, 13],
  ]);
  await tab.search();
  expect(await tab.tracks()).toEqual(['-×4 j×10 -×22', '-×14 j×18 -×4']);
  expect([await tab.studio.unfinished(), await tab.studio.problems(job)]).toEqual([[], []]);
});

test.each([3, 14, 27, 40])('a search that stops after %i frames ends the same after a reload', async (frames) => {
  const tab = await startStreet(36, street);
  expect(await tab.propagateFor(frames, { find: tab.find })).toEqual({ finished: false });
  await tab.reload();
  const { paused } = await tab.state();
  await tab.propagate({ ...paused, resume: true });
  expect(await tab.tracks()).toEqual(['j×36', '-×8 s×13 -×15']);
  expect(tab.detector.looked).toEqual([0, 6, 12, 18, 24, 30, 35]);
});

test('a search that resumes with a wider trim goes through the earlier frames too', async () => {
  const tab = await startStreet(42, street);
  await tab.studio.updateSettings({ trim: { first: 24, last: 41 } });
  await tab.propagateFor(9, { find: tab.find });
  await tab.studio.updateSettings({ trim: undefined });
  await tab.propagate({ ...(await tab.state()).paused, start: undefined, resume: true });
  expect(await tab.tracks()).toContain('-×8 s×13 -×21');
});

test('frames with nobody on them are exported as empty, and a project file keeps it all', async () => {
  const tab = await startStreet(36, (frame) => (street(frame)[SHIRT] ? { [SHIRT]: street(frame)[SHIRT] } : {}));
  await tab.search();
  expect(Object.keys(await tab.unzipped('masks'))).toHaveLength(36);
  const before = [await tab.contents(), await tab.studio.problems(job)];
  await tab.studio.createProject(job, [{ path: 'street.maskreel', blob: (await tab.download('project')).blob }]);
  expect([await tab.contents(), await tab.studio.problems(job)]).toEqual(before);
  expect([await tab.studio.unfinished(), (await tab.download('masks')).report.unsegmented]).toEqual([[], []]);
});

test('a found object that is marked beyond its end is tracked on from there', async () => {
  const scene: Scene = (frame) =>
    frame < 8 || frame > 17 ? { [JEANS]: { ...figure(0), width: frame === 7 ? 8 : 20 } } : {};
  const tab = await startStreet(30, scene);
  tab.detector.sees = (frame) => (frame < 8 ? scene(frame) : {});
  await tab.search();
  const [id] = await tab.ids();
  expect(await tab.things(id)).toBe('j×8 -×22');
  await tab.mark(20, id, JEANS);
  await tab.propagate();
  expect(await tab.things(id)).toBe('j×8 -×10 j×12');
});

test('the list of tracks outlasts a reload, knows which are objects, and passes over a box with nothing in it', async () => {
  const tab = await startStreet(24, street);
  tab.detector.sees = (frame) => ({ ...street(frame), [BALL]: figure(100, 0) });
  const stop = new AbortController();
  const stopping = new Job(stop.signal, () => tab.detector.looked.length === 2 && stop.abort());
  await expect(tab.studio.findObjects(stopping, tab.model, {})).rejects.toThrow();
  await tab.reload();
  const tracks = await tab.studio.findObjects(job, tab.model, {});
  expect(tab.detector.looked).toEqual([0, 6, 12, 18, 23]);
  const boxed = tracks.map(({ category, best }) => ({ category, ...best }));
  const ids = await tab.studio.addBoxedObjects(job, boxed);
  expect(ids.map((id) => id !== undefined)).toEqual(boxed.map(({ box }) => box.y > 0));
  await tab.reload();
  expect((await tab.studio.foundTracks()).map(({ object }) => object)).toEqual(ids);
  await tab.studio.deleteProject(tab.id);
  expect([await storedRecords(tab.database, 'detections'), await storedRecords(tab.database, 'tracks')]).toEqual([
    [],
    [],
  ]);
});

test('hiding everyone covers doubtful detections too, and heads alone if asked', async () => {
  const tab = await startStreet(12, () => ({ [JEANS]: figure(8), [SHIRT]: figure(60), [DOG]: figure(100) }));
  tab.detector.score = (_, level) => (level === SHIRT ? 0.4 : 0.99);
  await tab.studio.updateSettings({ hidesEveryone: true });
  await tab.search();
  const spots = (isDark) => [isDark(5, 18, 44), isDark(5, 18, 84), isDark(5, 70, 44), isDark(5, 110, 44)];
  expect(spots(await tab.redacted())).toEqual([true, true, true, false]);
  expect(spots(await tab.redacted({ redact: 'heads' }))).toEqual([true, false, true, false]);
  expect([await tab.studio.unfinished(), await tab.studio.problems(job)]).toEqual([[], []]);
});

test('someone is not covered in the next shot', async () => {
  const tab = await startStreet(16, (frame) => (frame < 8 ? { [JEANS]: figure(8) } : { [DOG]: figure(8) }), [8]);
  await tab.search();
  const isDark = await tab.redacted();
  expect([7, 8, 12].map((frame) => isDark(frame, 18, 60))).toEqual([true, false, false]);
});

test('frames that the search has not been through are covered whole, whatever was tracked there', async () => {
  const tab = await startStreet(24, street);
  await tab.studio.updateSettings({ hidesEveryone: true, trim: { first: 0, last: 6 } });
  await tab.search();
  await tab.studio.updateSettings({ trim: undefined });
  await tab.propagate();
  const isDark = await tab.redacted();
  expect([isDark(3, 50, 110), isDark(12, 50, 110), isDark(12, 98, 60)]).toEqual([false, true, true]);
});

test('an unknown class is refused, with the known ones', async () => {
  const tab = await startStreet(2, street);
  await expect(tab.search(['ant'])).rejects.toThrow(/no class “ant”.*person, bicycle/);
  expect((await tab.state()).paused).toBeUndefined();
});
