import { describe, expect, test } from 'vitest';
import type { Box } from '../../../../src/base/geometry.ts';
import type { Plane } from '../../../../src/masks/types.ts';
import type { ClickNetwork, ClickSettings, Prompt } from '../../../../src/networks/contract.ts';
import { InteractionSession } from '../../../../src/vos/interaction/session.ts';
import { objectBounds } from '../../../../src/vos/interaction/zoom-in.ts';

const SIZE = { width: 250, height: 200 };
const SETTINGS: ClickSettings = {
  threshold: 0.5,
  zoomIn: true,
  skipClicks: 1,
  targetSize: 100,
  expansion: 1.4,
  mirror: false,
  smallestCrop: 40,
};

const click = (x: number, y: number, positive = true): Prompt => ({
  kind: 'click',
  at: { x: x + 0.5, y: y + 0.5 },
  positive,
});
const at = (plane: Plane, x: number, y: number) => plane.data[y * plane.width + x];
const inside = (box: Box, x: number, y: number) =>
  x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;

/**
 * A session with a network that paints a square of 21 pixels for each click, over the previous mask. A pixel's
 * colour is its position, so that the network can tell which crop it was given.
 */
function open(traits: Partial<ClickNetwork> = {}, stored: Box[] = [], meddle = (_: Plane, _crop: Box) => {}) {
  const picture = { ...SIZE, data: new Uint8ClampedArray(SIZE.width * SIZE.height * 4) };
  const labels = { ...SIZE, data: new Uint8Array(SIZE.width * SIZE.height) };
  for (let index = 0; index < labels.data.length; index++) {
    const [x, y] = [index % SIZE.width, Math.floor(index / SIZE.width)];
    picture.data.set([x, y, 0, 255], index * 4);
    labels.data[index] = stored.some((box) => inside(box, x, y)) ? 7 : Number(x === 0);
  }
  const log = { crops: [] as Box[], calls: [] as Prompt[][], counts: [] as number[], openViews: 0, failNext: false };
  const network: ClickNetwork = {
    name: 'Squares',
    defaults: SETTINGS,
    prompts: ['click'],
    dispose: async () => {},
    async look({ width, height, data: pixels }) {
      const crop = { x: pixels[0], y: pixels[1], width, height };
      log.crops.push(crop);
      log.openViews++;
      return {
        dispose: () => void log.openViews--,
        async predict(prompts, previous, carried = {}) {
          if (log.failNext) throw new Error('lost');
          log.calls.push(prompts);
          carried.count = Float32Array.of((carried.count?.[0] ?? 0) + 1);
          log.counts.push(carried.count[0]);
          const data = previous.data.map((value, index) => {
            const [x, y] = [(index % width) + 0.5, Math.floor(index / width) + 0.5];
            const covering = prompts.findLast(
              (prompt) =>
                prompt.kind === 'click' && Math.max(Math.abs(prompt.at.x - x), Math.abs(prompt.at.y - y)) <= 10,
            );
            return covering?.kind === 'click' ? Number(covering.positive) : value;
          });
          meddle({ width, height, data }, crop);
          return { width, height, data };
        },
      };
    },
    ...traits,
  };
  return {
    session: new InteractionSession({
      network,
      picture,
      mask: { ...labels, data: labels.data.map((id) => Number(id === 7)) },
    }),
    log,
  };
}

describe('history', () => {
  test('with no prompts the result is the stored mask of that object alone', async () => {
    const stored = { x: 30, y: 40, width: 20, height: 10 };
    expect(objectBounds(await open({}, [stored]).session.apply([], SETTINGS))).toEqual(stored);
  });

  test('only new prompts are computed, and undo computes nothing', async () => {
    const { session, log } = open();
    const prompts = [click(100, 100), click(105, 100), click(100, 105, false)];
    const second = await session.apply(prompts.slice(0, 2), SETTINGS);
    await session.apply(prompts, SETTINGS);
    const undone = await session.apply(prompts.slice(0, 2), SETTINGS);
    expect(log.calls.map((call) => call.length)).toEqual([1, 2, 3]);
    expect(undone.data.every((value, index) => value === second.data[index])).toBe(true);
  });

  test('a different prompt continues from what was carried before the one it replaces', async () => {
    const { session, log } = open();
    await session.apply([click(100, 100), click(130, 100)], SETTINGS);
    const result = await session.apply([click(100, 100), click(100, 130)], SETTINGS);
    expect([at(result, 130, 100), at(result, 100, 130)]).toEqual([0, 1]);
    expect(log.counts).toEqual([1, 2, 2]);
  });

  test('changing a result or the settings does not corrupt later results', async () => {
    const { session, log } = open();
    (await session.apply([click(100, 100)], SETTINGS)).data.fill(0);
    expect(at(await session.apply([click(100, 100)], SETTINGS), 100, 100)).toBe(1);
    await session.apply([click(100, 100)], { ...SETTINGS, mirror: true });
    expect(log.calls).toHaveLength(2);
  });

  test('a failed prediction can be tried again', async () => {
    const { session, log } = open();
    log.failNext = true;
    await expect(session.apply([click(100, 100)], SETTINGS)).rejects.toThrow('lost');
    log.failNext = false;
    expect(at(await session.apply([click(100, 100)], SETTINGS), 100, 100)).toBe(1);
  });

  test('few views stay open, and none after the end', async () => {
    const { session, log } = open();
    await session.apply([click(20, 20), click(60, 60), click(120, 120), click(220, 180)], SETTINGS);
    expect([log.crops.length, log.openViews]).toEqual([4, 2]);
    session.dispose();
    await expect(session.apply([], SETTINGS)).rejects.toThrow('ended');
    expect(log.openViews).toBe(0);
  });
});

describe("RITM's zoom-in", () => {
  test('starts after the skipped clicks, and keeps its crop until a positive click leaves it', async () => {
    const { session, log } = open();
    await session.apply([click(100, 100), click(102, 100), click(104, 102), click(10, 10, false)], SETTINGS);
    expect(log.crops).toEqual([
      { x: 0, y: 0, ...SIZE },
      { x: 80, y: 80, width: 41, height: 41 },
    ]);
    expect(log.calls[3]).toEqual([click(20, 20), click(22, 20), click(24, 22), click(-70, -70, false)]);
    await session.apply([click(100, 100), click(102, 100), click(140, 100)], SETTINGS);
    expect(inside(log.crops[2], 140, 100)).toBe(true);
  });

  test('forgets its crop when the result turns empty', async () => {
    const { session } = open();
    const result = await session.apply([click(100, 100), click(100, 100, false), click(200, 50)], SETTINGS);
    expect(objectBounds(result)).toEqual({ x: 190, y: 40, width: 21, height: 21 });
  });

  test('can be turned off', async () => {
    const { session, log } = open();
    await session.apply([click(100, 100), click(102, 100)], { ...SETTINGS, zoomIn: false });
    expect(log.crops).toEqual([{ x: 0, y: 0, ...SIZE }]);
  });
});

describe('a network that corrects', () => {
  const stored = { x: 100, y: 80, width: 40, height: 40 };

  test('zooms to an existing mask at the first click', async () => {
    const { session, log } = open({ corrects: true }, [stored]);
    await session.apply([click(142, 100)], SETTINGS);
    expect(log.crops[0].width).toBeLessThan(100);
  });

  test('takes a second, closer look at a small new object', async () => {
    const { session, log } = open({ corrects: true });
    await session.apply([click(100, 100)], SETTINGS);
    expect(log.crops.map((crop) => crop.width < 100)).toEqual([false, true]);
  });

  test('changes a stored mask only where the click points', async () => {
    const pierce = (plane: Plane, crop: Box) => void (plane.data[(85 - crop.y) * plane.width + 105 - crop.x] = 0);
    const result = await open({ corrects: true }, [stored], pierce).session.apply([click(135, 115, false)], SETTINGS);
    expect([at(result, 135, 115), at(result, 105, 85)]).toEqual([0, 1]);
  });

  test('does not follow a sliver along the outline away from the click', async () => {
    const shave = ({ width, data }: Plane, crop: Box) => data.fill(0, (119 - crop.y) * width, (120 - crop.y) * width);
    const result = await open({ corrects: true }, [stored], shave).session.apply([click(135, 115, false)], SETTINGS);
    expect([at(result, 135, 119), at(result, 105, 119)]).toEqual([0, 1]);
  });

  test.each([
    ['a new object', [], true],
    ['a stored mask', [stored], false],
  ])('obeys a click on %s even if the network does not', async (_, mask, positive) => {
    const refuse = (plane: Plane) => void plane.data.fill(positive ? 0.02 : 0.98);
    const result = await open({ corrects: true }, mask, refuse).session.apply([click(120, 100, positive)], SETTINGS);
    expect([at(result, 120, 100) > 0.5, at(result, 135, 100) > 0.5]).toEqual([positive, !positive]);
  });

  test('zooms to what was clicked, and not to its look-alikes', async () => {
    const imagine = (plane: Plane) => void (plane.width === SIZE.width && (plane.data[5] = 1));
    const result = await open({ corrects: true }, [], imagine).session.apply([click(200, 150)], SETTINGS);
    expect(objectBounds(result)).toEqual({ x: 190, y: 140, width: 21, height: 21 });
  });

  test('lets a box replace the part that it touches, and keeps the others', async () => {
    const { session } = open({ corrects: true }, [stored, { x: 10, y: 10, width: 6, height: 6 }]);
    const result = await session.apply([{ kind: 'box', box: { x: 125, y: 105, width: 30, height: 30 } }], SETTINGS);
    expect([at(result, 140, 120), at(result, 102, 82), at(result, 12, 12)]).toEqual([1, 0, 1]);
  });

  test('finds no object for a negative click', async () => {
    const { session } = open({ corrects: true }, [], (plane) => void plane.data.fill(1));
    expect(objectBounds(await session.apply([click(50, 50, false)], SETTINGS))).toBeUndefined();
  });

  test('takes a click at the very outline as a touch-up, and one deep inside as meant for the whole part', async () => {
    const { session } = open({ corrects: true }, [stored], (plane) => void plane.data.fill(0));
    const touched = await session.apply([click(139, 100, false)], SETTINGS);
    expect([at(touched, 139, 100), at(touched, 130, 100)]).toEqual([0, 1]);
    expect(objectBounds(await session.apply([click(130, 100, false)], SETTINGS))).toBeUndefined();
  });

  test('removes a far speck and keeps the object', async () => {
    const { session } = open({ corrects: true }, [stored, { x: 10, y: 10, width: 6, height: 6 }]);
    expect(objectBounds(await session.apply([click(12, 12, false)], SETTINGS))).toEqual(stored);
  });
});

describe('prompts', () => {
  const box: Prompt = { kind: 'box', box: { x: 50, y: 60, width: 40, height: 40 } };
  const signs = (prompts: Prompt[]) => prompts.map((prompt) => prompt.kind !== 'box' && [prompt.kind, prompt.positive]);

  test('a box is zoomed to at once, and becomes clicks for a network that takes no boxes', async () => {
    const { session, log } = open();
    const result = await session.apply([box], SETTINGS);
    expect(log.crops[0].width).toBeLessThan(60);
    expect(signs(log.calls[0])).toEqual([['click', true], ...Array(4).fill(['click', false])]);
    expect(at(result, 70, 80)).toBe(1);
  });

  test('a scribble becomes clicks spread along it', async () => {
    const { session, log } = open();
    const points = [0.5, 10.5, 120.5].map((x) => ({ x, y: 50.5 }));
    await session.apply([{ kind: 'scribble', points, positive: true }], SETTINGS);
    expect(log.calls[0]).toEqual([click(20, 50), click(60, 50), click(100, 50)]);
  });

  test('clicks and boxes become scribbles for a network that takes nothing else', async () => {
    const { session, log } = open({ prompts: ['scribble'] });
    await session.apply([click(5, 5, false), box], SETTINGS);
    expect(signs(log.calls[1])).toEqual([false, true, false].map((positive) => ['scribble', positive]));
  });

  test('a prompt past the edge lands on the edge, and one with no position is refused', async () => {
    const { session, log } = open();
    await session.apply([click(-30, 900)], SETTINGS);
    expect(log.calls[0]).toEqual([click(0, 199)]);
    await expect(session.apply([click(NaN, 0)], SETTINGS)).rejects.toMatchObject({ code: 'input' });
    await expect(session.apply([{ kind: 'scribble', points: [], positive: true }], SETTINGS)).rejects.toThrow(
      'position',
    );
  });
});
