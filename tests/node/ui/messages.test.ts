import { expect, test, vi } from 'vitest';
import { InputError, MaskreelError } from '../../../src/base/errors.ts';
import { toasts } from '../../../src/ui/kit/toasts.svelte.ts';
import { reportError } from '../../../src/ui/state/problems.ts';

test('a refusal goes once the work has gone on and it could be read, and a crash stays', ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const details = () => toasts.shown.map(({ detail }) => detail);
  reportError(new InputError('early'));
  reportError(new MaskreelError('worker-crashed', 'crash'));
  vi.advanceTimersByTime(60_000);
  reportError(new InputError('late'));
  expect(details()).toEqual(['early', 'crash', 'late']);
  toasts.moveOn();
  vi.advanceTimersByTime(1000);
  expect(details()).toEqual(['crash', 'late']);
  vi.advanceTimersByTime(60_000);
  expect(details()).toEqual(['crash']);
});
