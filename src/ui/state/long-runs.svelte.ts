import type { Progress } from '../../base/job.ts';
import { formatPercent } from '../kit/format.ts';

/** Shorter work neither keeps the device awake nor shows in the title. */
const LONG_MS = 1000;

interface Run {
  readonly progress: Progress | undefined;
  readonly fraction: number | undefined;
}

/**
 * Chrome's Energy Saver freezes a busy hidden tab after five minutes, unless it holds a Web Lock. It counts the locks of
 * frames, and not those of workers. → what releases the lock.
 */
function preventFreezing(): () => void {
  const { promise: ended, resolve: end } = Promise.withResolvers<void>();
  // Pages served without HTTPS have no Web Locks.
  if ('locks' in navigator) void navigator.locks.request('maskreel-long-run', { mode: 'shared' }, () => ended);
  return end;
}

/** The long work that is under way. While there is any, the device is kept awake. */
class LongRuns {
  #runs = $state.raw<{ run: Run }[]>([]);
  #wakeLock: Promise<WakeLockSentinel | undefined> | undefined;

  /** For the tab's title, where it can be read from another tab: `40% Propagating`. */
  get summary(): string | undefined {
    const run = this.#runs.find(({ run }) => run.progress)?.run;
    if (!run?.progress) return undefined;
    return run.fraction === undefined ? run.progress.stage : `${formatPercent(run.fraction)} ${run.progress.stage}`;
  }

  /** Call what it returns when the work has ended. */
  begin(run: Run): () => void {
    // One task may begin again before its last run has ended.
    const entry = { run };
    let allowFreezing: (() => void) | undefined;
    const timer = setTimeout(() => {
      allowFreezing = preventFreezing();
      this.#set([...this.#runs, entry]);
    }, LONG_MS);
    return () => {
      clearTimeout(timer);
      allowFreezing?.();
      if (this.#runs.includes(entry)) this.#set(this.#runs.filter((other) => other !== entry));
    };
  }

  #set(runs: { run: Run }[]): void {
    this.#runs = runs;
    // The browser takes the lock away from a hidden page, so it is asked for again on coming back.
    if (runs.length > 0) document.addEventListener('visibilitychange', this.#renewLock);
    else document.removeEventListener('visibilitychange', this.#renewLock);
    this.#renewLock();
  }

  readonly #renewLock = (): void => {
    const held = this.#wakeLock;
    const isWanted = this.#runs.length > 0 && !document.hidden && 'wakeLock' in navigator;
    // It is refused on low battery, for example. The run goes on without it.
    this.#wakeLock = isWanted ? navigator.wakeLock.request('screen').catch(() => undefined) : undefined;
    void held?.then((lock) => lock?.release());
  };
}

export const longRuns = new LongRuns();
