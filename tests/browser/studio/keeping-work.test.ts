import { openDB } from 'idb';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { MaskreelError } from '../../../src/base/errors.ts';
import { STORAGE_VERSION } from '../../../src/workspace/database.ts';
import {
  frameFiles,
  job,
  newDatabaseName,
  pixelOf,
  SIZE,
  square,
  startProject,
  startTab,
  storedRecords,
} from './harness.ts';

afterEach(() => vi.restoreAllMocks());

/** Writes to this store fail as on a full disk. */
function fillUp(store: string) {
  const put = IDBObjectStore.prototype.put;
  return vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (this: IDBObjectStore, ...parameters) {
    if (this.name === store) throw new DOMException('Full', 'QuotaExceededError');
    return put.apply(this, parameters);
  });
}

/** Frames whose first file is padded to span several stored pieces. */
function largeFootage() {
  const [first, ...rest] = frameFiles();
  const padding = new Uint32Array(5 * 2 ** 20).map((_, i) => i);
  return [{ ...first, blob: new Blob([first.blob, padding]) }, ...rest];
}

describe('projects', () => {
  test('a reopened project has its footage, masks and references', async () => {
    const first = await startProject();
    await first.paint(0, 1, square(10, 10));
    await first.propagate();
    const before = await first.contents();
    await first.studio.closeProject();
    const second = await startTab(first.database);
    expect(await second.studio.openProject(first.id)).toMatchObject({ source: 'saved', notices: [] });
    expect(await second.contents()).toEqual(before);
    expect(pixelOf(await second.studio.render({ frame: 7, size: SIZE }), 0, 0)[0]).toBe(107);
  });

  test('a duplicate outlives its original, and deleting both leaves nothing stored', async () => {
    const { studio, paint, contents, id, database } = await startProject();
    await paint(0, 1, square(10, 10));
    const original = await contents();
    await studio.renameProject(id, 'Take 2');
    await studio.duplicateProject(job, id);
    await studio.deleteProject(id);
    const [copy, ...others] = await studio.listProjects();
    expect([copy.name, copy.objectCount, copy.thumbnail?.type, others]).toEqual(['Take 2 copy', 2, 'image/jpeg', []]);
    expect(copy.bytes).toBeGreaterThan(frameFiles().reduce((sum, { blob }) => sum + blob.size, 0));
    expect((await studio.openProject(copy.id)).source).toBe('saved');
    expect(await contents()).toEqual(original);
    await studio.deleteProject(copy.id);
    for (const store of ['projects', 'footage', 'pieces', 'frames', 'masks', 'history']) {
      expect(await storedRecords(database, store), store).toEqual([]);
    }
  });

  test('a file that is no footage is named, and the open project stays open', async () => {
    const { studio, id } = await startProject();
    await expect(studio.createProject(job, [{ path: 'a.png', blob: new Blob(['text']) }])).rejects.toThrow('a.png');
    expect((await studio.snapshot()).id).toBe(id);
    expect(await studio.listProjects()).toHaveLength(1);
  });

  test('the sample opens with a reference for each of its objects', async () => {
    const { state, frames } = await (await startTab()).studio.createSample(job);
    expect(frames.map(([frame]) => frame)).toEqual([0]);
    expect(state.objects.map(({ id }) => frames[0][1][id].state)).toEqual(['reference', 'reference']);
  });

  test('a second tab can neither open nor delete a project until the first lets go', async () => {
    const first = await startProject();
    const { studio } = await startTab(first.database);
    const refusal = { code: 'locked', message: expect.stringContaining('“shot” is open in another tab') };
    await expect(studio.openProject(first.id)).rejects.toMatchObject(refusal);
    await expect(studio.deleteProject(first.id)).rejects.toMatchObject(refusal);
    await first.studio.closeProject();
    expect((await studio.openProject(first.id)).id).toBe(first.id);
  });

  test('storage in a newer format is refused by name, and a tab that is overtaken says so', async () => {
    const database = newDatabaseName();
    const old = await startTab(database);
    (await openDB(database, STORAGE_VERSION + 1)).close();
    expect(old.problems()).toMatchObject([{ code: 'newer-version' }]);
    await expect(old.studio.listProjects()).rejects.toMatchObject({ code: 'newer-version' });
    await expect(startTab(database)).rejects.toThrow(`format version ${STORAGE_VERSION + 1}`);
  });
});

describe('footage', () => {
  test('large footage shows before it is copied, and is stored byte for byte', async () => {
    const { studio, events, unzipped } = await startTab();
    const files = largeFootage();
    const { id, source } = await studio.createProject(job, files);
    expect(source).toBe('copying');
    await expect.poll(() => events, { timeout: 60_000 }).toContainEqual({ kind: 'source', state: 'saved' });
    await studio.closeProject();
    await studio.openProject(id);
    const digest = async (bytes: BufferSource) => new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
    const stored = (await unzipped('project'))['footage/shot/1001.png'];
    expect(await digest(stored as BufferSource)).toEqual(await digest(await files[0].blob.bytes()));
  });

  test('if it cannot be copied, masks are kept and the footage can be supplied again', async () => {
    const first = await startTab();
    const full = fillUp('pieces');
    const { id, source } = await first.studio.createProject(job, frameFiles());
    expect([source, first.problems()[0].code]).toEqual(['unsaved', 'quota']);
    await first.paint(0, await first.studio.addObject(), square(10, 10));
    await first.studio.closeProject();
    full.mockRestore();

    const { studio, box, propagate, events, unzipped, download } = await startTab(first.database);
    expect(await studio.openProject(id)).toMatchObject({
      source: 'missing',
      notices: [expect.stringContaining('shot')],
    });
    const picture = await studio.render({ frame: 0, size: SIZE, view: { mode: 'davis', opacity: 1 } });
    expect(pixelOf(picture, 12, 12)).toEqual([192, 0, 0, 255]);
    expect(Object.keys(await unzipped('masks'))).toEqual(['1001.png']);
    const rescued = [{ path: 'shot.maskreel', blob: (await download('project')).blob }];
    expect((await (await startTab()).studio.createProject(job, rescued)).frames).toHaveLength(1);
    await expect(propagate()).rejects.toThrow('Choose it again');
    await expect(studio.supplyFootage(job, frameFiles(5))).rejects.toThrow(/5 frames.*8 frames/);
    await studio.supplyFootage(job, frameFiles());
    expect(events).toContainEqual({ kind: 'source', state: 'saved' });
    await propagate();
    expect(await box(7, 1)).toEqual(square(17, 10));
  });

  test('is not copied at all when the studio is told not to keep it', async () => {
    const { studio, database } = await startProject({ keepFootage: false });
    expect((await studio.snapshot()).source).toBe('unsaved');
    expect(await storedRecords(database, 'pieces')).toEqual([]);
  });
});

describe('failures', () => {
  test('an edit that does not fit is refused whole, and never shown', async () => {
    const { studio, paint, contents, events, id, database } = await startProject();
    await paint(0, 1, square(10, 10));
    const [before, heard] = [await contents(), events.length];
    const full = fillUp('projects');
    await expect(paint(0, 1, square(30, 10))).rejects.toMatchObject({ code: 'quota' });
    full.mockRestore();
    expect([await contents(), events.length]).toEqual([before, heard]);
    await studio.closeProject();
    await studio.openProject(id);
    expect(await contents()).toEqual(before);
    expect(await storedRecords(database, 'masks')).toHaveLength(1);
  });

  test('a run that fills the storage stops, keeps its frames, and resumes once there is room', async () => {
    const { engine, paint, propagate, lane, state } = await startProject();
    await paint(0, 1, square(10, 10));
    engine.beforeFrame = (frame) => frame === 4 && fillUp('projects');
    await expect(propagate()).rejects.toMatchObject({ code: 'quota' });
    expect(lane(1)).toBe('RPPP....');
    vi.restoreAllMocks();
    engine.beforeFrame = () => {};
    await propagate({ ...(await state()).paused, resume: true });
    expect(lane(1)).toBe('RPPPPPPP');
  });

  test('a crashed engine is reported, and the run resumes on a new one', async () => {
    const { engine, paint, propagate, lane, problems } = await startProject();
    await paint(0, 1, square(10, 10));
    engine.beforeFrame = (frame) => frame === 4 && new Promise(() => engine.crash());
    await expect(propagate()).rejects.toMatchObject({ code: 'worker-crashed' });
    expect([lane(1), problems().map(({ code }) => code)]).toEqual(['RPPP....', ['worker-crashed']]);
    engine.beforeFrame = () => {};
    await propagate({ resume: true });
    expect([lane(1), engine.backends]).toEqual(['RPPPPPPP', ['auto', 'auto']]);
  });

  test('after a lost GPU the run carries on by itself on WASM', async () => {
    const { engine, paint, propagate, problems } = await startProject();
    await paint(0, 1, square(10, 10));
    engine.beforeFrame = (frame) => {
      if (frame === 4 && engine.backends.length === 1) throw new MaskreelError('device-lost', 'Lost');
    };
    expect(await propagate()).toEqual({ finished: true });
    expect([engine.backends, engine.tracked]).toEqual([
      ['auto', 'wasm'],
      [1, 2, 3, 4, 5, 6, 7],
    ]);
    expect(problems()).toMatchObject([{ code: 'device-lost' }]);
  });

  test('a model that fails to load is reported, and tried again by the next call', async () => {
    const { engine, paint, propagate, lane, events } = await startProject();
    await paint(0, 1, square(10, 10));
    engine.whileLoading = () => Promise.reject(new MaskreelError('download', 'Offline'));
    await expect(propagate()).rejects.toMatchObject({ code: 'download' });
    expect(events.at(-1)).toEqual({ kind: 'engine', state: { phase: 'failed', message: 'Offline' } });
    expect(lane(1)).toBe('E.......');
    engine.whileLoading = () => {};
    expect(await propagate()).toEqual({ finished: true });
  });

  test('a run whose tab was killed is reported once, with what was kept, and can be resumed', async () => {
    const killed = await startProject();
    await killed.paint(0, 1, square(10, 10));
    await new Promise((reached) => {
      killed.engine.beforeFrame = (frame) => frame === 4 && new Promise(reached);
      killed.propagate().catch(() => {});
    });
    await navigator.locks.request(`maskreel-project-${killed.id}`, { steal: true }, () => {});

    const { studio, engine, propagate } = await startTab(killed.database);
    const { notices, state } = await studio.openProject(killed.id);
    expect(notices).toEqual([expect.stringContaining('the 3 frames')]);
    await studio.closeProject();
    expect((await studio.openProject(killed.id)).notices).toEqual([]);
    await propagate({ ...state.paused, resume: true });
    expect(engine.tracked).toEqual([4, 5, 6, 7]);
    killed.engine.crash();
  });
});
