import { type ErrorCode, isAbort, MaskreelError, messageOf } from '../../base/errors.ts';
import { type Toast, toasts } from '../kit/toasts.svelte.ts';

const reload = { label: 'Reload', run: () => location.reload() };

const WORDING: Record<ErrorCode, Pick<Toast, 'title' | 'advice' | 'action'>> = {
  input: { title: 'That did not work' },
  'other-footage': { title: 'That is other footage' },
  quota: { title: 'Storage is full' },
  locked: { title: 'This project is open in another tab' },
  'newer-version': { title: 'This needs a newer Maskreel', action: reload },
  download: { title: 'A download failed' },
  'device-lost': { title: 'The graphics card stopped responding' },
  'worker-crashed': { title: 'A background task crashed', action: reload },
};

export function describeProblem(code: ErrorCode, message: string): Toast {
  return { tone: 'error', detail: message, ...WORDING[code] };
}

export function describeError(error: unknown): Toast {
  if (error instanceof MaskreelError) return describeProblem(error.code, error.message);
  return { tone: 'error', title: 'Something went wrong', detail: messageOf(error), advice: 'Your saved work is safe.' };
}

/** Tells the user, unless it was they who stopped the work. */
export function reportError(error: unknown): void {
  if (isAbort(error)) return;
  if (!(error instanceof MaskreelError)) console.error(error);
  // A crash or a newer version is not put right by a later change that works.
  const lapses = error instanceof MaskreelError && ['input', 'quota', 'locked', 'download'].includes(error.code);
  toasts.show({ ...describeError(error), lapses });
}

/** The result, or undefined after telling the user what went wrong. */
export async function attempt<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    reportError(error);
    return undefined;
  }
}
