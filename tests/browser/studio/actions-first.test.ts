import { describe, expect, test, vi } from 'vitest';
import { wholeBox } from '../../../src/base/geometry.ts';
import { Job, type Progress } from '../../../src/base/job.ts';
import { loadShippedSam } from '../../../src/networks/sam/shipped.ts';
import { driftingSam } from '../../support/drifting-sam.ts';
import { job, pixelOf, SIZE, square, startProject } from './harness.ts';
import { DOG, startJoined } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts', () => ({ loadShippedSam: vi.fn() }));

const click = (x: number, y: number) => ({ kind: 'click', at: { x, y }, positive: true }) as const;
const never = () => new Promise(() => {});

describe('a prompt that is stopped', () => {
  test.each(['whileLoading', 'whileAnswering'] as const)('%s leaves no mask, object or step', async (hook) => {
    const { studio, engine, contents, state } = await startProject();
    const before = [await contents(), await state()];
    const stop = new AbortController();
    engine[hook] = () => (stop.abort(), never());
    const object = await studio.addObject({ forMark: true });
    await expect(studio.prompt(0, object, click(10, 10), {}, new Job(stop.signal))).rejects.toThrow(/abort/i);
    expect([await contents(), await state()]).toEqual(before);
  });

  test('keeps the earlier clicks, and the stroke that waited behind it', async () => {
    const { studio, engine, paint, box, state } = await startProject();
    await studio.prompt(0, 1, click(10, 10));
    const object = await studio.addObject({ forMark: true });
    const stop = new AbortController();
    engine.whileAnswering = never;
    const clicked = studio.prompt(0, object, click(30, 10), {}, new Job(stop.signal)).catch(() => {});
    const painted = paint(0, object, square(20, 20));
    await vi.waitUntil(() => engine.interactions.length === 2, 20_000);
    stop.abort();
    await Promise.all([clicked, painted]);
    expect([await box(0, 1), await box(0, object)]).toEqual([square(8, 8, 4), square(20, 20)]);
    expect((await state()).undo).toBe('Polygon');
  });
});

test('a proposal encodes no frame while a click is being answered', async () => {
  const { studio, temper, mark } = await startJoined(4);
  const log: string[] = [];
  const decoding = Promise.withResolvers<void>();
  vi.mocked(loadShippedSam).mockImplementation(async (runtime) => ({
    name: 'SAM',
    atSize(side) {
      const graphs = driftingSam(runtime, side, temper);
      return {
        ...graphs,
        encodeImage: (...given) => (log.push('encode'), graphs.encodeImage(...given)),
        async decode(...given) {
          decoding.resolve();
          // Room for the proposal to push in.
          await new Promise((resolve) => setTimeout(resolve, 500));
          log.push('answer');
          return graphs.decode(...given);
        },
      };
    },
  }));
  await mark(0, 1, DOG);
  const clicked = studio.prompt(1, 2, click(20, 20));
  await decoding.promise;
  await Promise.all([studio.propose(job, 1, 3), clicked]);
  expect(log.slice(0, 3)).toEqual(['encode', 'answer', 'encode']);
});

test('a run counts the frames that there are, in every stage', async () => {
  const { studio, paint } = await startProject();
  await paint(2, 1, square(2, 2));
  await paint(5, 2, square(20, 2));
  const reports: Progress[] = [];
  await studio.propagate(new Job(job.signal, (progress) => reports.push(progress)), {
    direction: 'full',
    cutsFirst: true,
  });
  expect(new Set(reports.map(({ stage, total }) => `${stage} ${total}`))).toEqual(
    new Set(['Finding cuts 8', 'Propagating 8']),
  );
});

test('an outline is reshaped in one step, and not while it is locked', async () => {
  const { studio, paint, box, contents } = await startProject();
  await paint(0, 1, square(10, 10));
  const before = await contents();
  const loop = [
    { x: 16, y: 10 },
    { x: 20, y: 10 },
    { x: 20, y: 16 },
    { x: 16, y: 16 },
  ];
  await studio.moveEdge(0, 1, loop);
  expect(await box(0, 1)).toEqual({ ...square(10, 10), width: 10 });
  await studio.undo();
  expect(await contents()).toEqual(before);
  await expect(studio.moveEdge(0, 1, [...loop, { x: NaN, y: 0 }])).rejects.toThrow('finite');
  await studio.updateObject(1, { locked: true });
  await expect(studio.moveEdge(0, 1, loop)).rejects.toThrow('locked');
});

test('an object under another is found and outlined whole, unless it is hidden', async () => {
  const { studio, paint } = await startProject();
  await paint(0, 1, square(10, 10, 2));
  await paint(0, 2, square(8, 8));
  expect(await studio.objectsIn(0, square(10, 10, 1))).toEqual([2, 1]);
  expect(await studio.objectsIn(0, square(8, 8, 1))).toEqual([2]);
  await studio.updateObject(2, { hidden: true });
  expect(await studio.outlines(0, wholeBox(SIZE))).toEqual([{ object: 1, path: 'M10 10 12 10 12 12 10 12Z' }]);
});

test('a tone changes the footage in a picture, and not the masks’ colours', async () => {
  const { studio, paint } = await startProject();
  await paint(0, 1, square(10, 10));
  const shown = async (tone: object, x: number) => {
    const request = { frame: 0, size: SIZE, view: { mode: 'davis', opacity: 1 } } as const;
    return pixelOf(await studio.render({ ...request, tone: { brightness: 1, contrast: 1, gamma: 1, ...tone } }), x, 12);
  };
  expect((await shown({ brightness: 2 }, 2))[0]).toBe(200);
  expect((await shown({ contrast: 3 }, 2))[0]).toBe(45);
  expect((await shown({ gamma: 2 }, 2))[0]).toBe(160);
  expect(await shown({ brightness: 0.5 }, 12)).toEqual([192, 0, 0, 255]);
});
