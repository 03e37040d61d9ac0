import { flushSync } from 'svelte';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Questions } from '../../../src/ui/editor/state/questions.svelte.ts';

/** Object 1 is unanswered on every frame, and object 2 on none. */
function start(source: string) {
  const masks = { at: () => ({ 1: { state: 'predicted', area: 0, shot: 'unanswered' } }) };
  const project = $state({ source, masks });
  const objects = $state({ current: { id: 1, locked: false } });
  const propose = vi.fn(async (): Promise<object | undefined> => ({ object: 1, frame: 4 }));
  const playhead = { frame: 4, motion: 'still', goTo() {} };
  const parts = {
    studio: { propose },
    edits: { isMarking: false },
    project,
    objects,
    playhead,
    propagation: { task: { running: false } },
  };
  let questions!: Questions;
  onTestFinished($effect.root(() => void (questions = new Questions(parts as never))));
  flushSync();
  return { questions, project, objects, propose };
}

test('a proposal is made afresh after work on another object', async () => {
  const { questions, objects, propose } = start('stored');
  await vi.waitUntil(() => questions.proposal, 20_000);
  flushSync(() => (objects.current.id = 2));
  propose.mockResolvedValue(undefined);
  flushSync(() => (objects.current.id = 1));
  await vi.waitUntil(() => !questions.isLooking, 20_000);
  expect(questions.proposal).toBeUndefined();
});

test('an object is looked for once missing footage is back', () => {
  const { questions, project } = start('missing');
  expect(questions.isLooking).toBe(false);
  flushSync(() => (project.source = 'stored'));
  expect(questions.isLooking).toBe(true);
});
