import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { supervise } from '../../../src/workers/lifeline.ts';

/** A worker that never answers by itself. */
function start() {
  const worker = Object.assign(new EventTarget(), { postMessage: vi.fn(), terminate: vi.fn() });
  const [onCrash, onSilence] = [vi.fn(), vi.fn()];
  const { api } = supervise<{ work(): void }>(worker as unknown as Worker, 'It stopped.', onCrash, onSilence);
  const say = (data: object) => worker.dispatchEvent(new MessageEvent('message', { data }));
  return { api, worker, onCrash, onSilence, say };
}

const pass = (seconds: number) => vi.advanceTimersByTimeAsync(1000 * seconds);

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a worker that owes an answer is reported after a minute, and given up after twenty', async () => {
  const { api, worker, onCrash, onSilence } = start();
  const failure = api.work().catch((error: unknown) => error);
  await pass(59);
  expect(onSilence).not.toHaveBeenCalled();
  await pass(2);
  expect(onSilence.mock.calls).toEqual([[true]]);
  await pass(19 * 60);
  expect(await failure).toMatchObject({ code: 'worker-crashed', message: 'It stopped. (it stopped answering)' });
  expect([onCrash.mock.calls.length, worker.terminate.mock.calls.length]).toEqual([1, 1]);
  expect(onSilence).toHaveBeenLastCalledWith(false);
});

test('a worker that shows signs of life may take any time', async () => {
  const { api, onSilence, say } = start();
  void api.work();
  for (let minute = 0; minute < 30; minute++) await pass(50).then(() => say({ pulse: true }));
  expect(onSilence).not.toHaveBeenCalled();
});

test('a late answer ends the report, and an idle worker is not watched', async () => {
  const { api, worker, onCrash, onSilence, say } = start();
  const answer = api.work();
  await pass(90);
  say({ id: worker.postMessage.mock.calls[0][0].id, type: 'RAW' });
  await answer;
  await pass(3600);
  expect(onSilence.mock.calls).toEqual([[true], [false]]);
  expect(onCrash).not.toHaveBeenCalled();
});
