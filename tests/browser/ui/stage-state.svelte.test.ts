import { flushSync } from 'svelte';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Edits } from '../../../src/ui/editor/state/edits.svelte.ts';
import { Hover } from '../../../src/ui/editor/state/hover.svelte.ts';
import { Objects } from '../../../src/ui/editor/state/objects.svelte.ts';
import { Saving } from '../../../src/ui/editor/state/saving.svelte.ts';
import { Shown } from '../../../src/ui/editor/state/shown.svelte.ts';

function mounted<T>(make: () => T): T {
  let made!: T;
  onTestFinished($effect.root(() => void (made = make())));
  flushSync();
  return made;
}

test('frames that are looked at while one is being encoded are never asked for', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const ENCODE_MS = 3000;
  const previewClick = vi.fn((_frame: number) => new Promise((resolve) => setTimeout(resolve, ENCODE_MS)));
  const playhead = $state({ frame: 0, motion: 'still' });
  const parts = {
    studio: { previewClick },
    connection: { engine: { phase: 'ready', previewsClicks: true } },
    project: { source: 'saved', footage: { width: 10, height: 10 } },
    toolbox: { tool: 'click' },
    propagation: { task: { running: false } },
    edits: { isAsking: false },
    playhead,
  };
  mounted(() => new Hover(parts as never));
  while (playhead.frame < 50) {
    await vi.advanceTimersByTimeAsync(600);
    flushSync(() => playhead.frame++);
  }
  await vi.advanceTimersByTimeAsync(5 * ENCODE_MS);
  expect(previewClick.mock.calls.flat()).toEqual([0, 50]);
});

test('a picture keeps its frame’s window until the next one is shown', () => {
  const viewport = $state({ window: { x: 0, y: 0, width: 8, height: 8 }, scale: 1 });
  const playhead = $state({ frame: 0 });
  const shown = mounted(() => new Shown(viewport, playhead));
  const move = (frame: number, x: number) =>
    flushSync(() => {
      playhead.frame = frame;
      viewport.window = { ...viewport.window, x };
    });
  shown.expect()();
  move(0, 5);
  expect(shown.window.x).toBe(5);
  move(1, 10);
  const arrive = shown.expect();
  move(2, 20);
  expect([shown.frame, shown.window.x]).toEqual([0, 5]);
  arrive();
  expect([shown.frame, shown.window.x]).toEqual([1, 10]);
});

test('actions behind a new object that waits for a click keep their order, frame and object', async () => {
  const calls: string[] = [];
  const answer = Promise.withResolvers<void>();
  const later =
    (name: string, result?: unknown) =>
    (...given: unknown[]) => {
      calls.push([name, ...given.slice(0, 2)].join(' ').trim());
      return answer.promise.then(() => result);
    };
  const studio = {
    prompt: later('prompt'),
    addObject: later('add', 2),
    saveReference: later('save'),
    undo: later('undo'),
  };
  const all = [{ id: 1 }, { id: 2 }];
  const project = { state: { objects: all }, object: (id: number) => all[id - 1] };
  const saving = new Saving();
  const objects = new Objects(studio as never, project as never, saving);
  const playhead = { frame: 3, hold() {} };
  const edits = new Edits({ studio, project, saving, objects, playhead, toolbox: {} } as never);
  const click = { kind: 'click', at: { x: 1, y: 1 }, positive: true } as const;
  const done = [edits.prompt(click), edits.inTurn(() => objects.add()), edits.prompt(click), edits.saveReference(3)];
  playhead.frame = 4;
  done.push(
    edits.inTurn(() => objects.chooseNth(0)),
    edits.prompt(click),
    edits.undo(),
  );
  answer.resolve();
  await Promise.all(done);
  expect(calls).toEqual(['prompt 3 1', 'add', 'prompt 3 2', 'save 3 2', 'prompt 4 1', 'undo']);
});
