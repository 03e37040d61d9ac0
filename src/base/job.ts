export interface Progress {
  /** What is being done, in the user's words: "Propagating". */
  stage: string;
  done: number;
  total: number;
}

/** The first argument of all long work: how to stop it, and where it reports. It crosses workers (see rpc.ts). */
export class Job {
  readonly signal: AbortSignal;
  readonly report: (progress: Progress) => void;

  constructor(signal: AbortSignal = new AbortController().signal, report: (progress: Progress) => void = () => {}) {
    this.signal = signal;
    this.report = report;
  }

  /** Reports, and throws an AbortError if the job was stopped. Call it between frames. */
  advance(stage: string, done: number, total: number): void {
    this.report({ stage, done, total });
    this.signal.throwIfAborted();
  }

  /** The result of work that may not stop at once, or an AbortError as soon as the job is stopped. */
  async race<T>(work: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    const { promise: stopped, reject } = Promise.withResolvers<never>();
    const stop = () => reject(this.signal.reason);
    this.signal.addEventListener('abort', stop);
    try {
      return await Promise.race([stopped, work()]);
    } finally {
      this.signal.removeEventListener('abort', stop);
    }
  }
}
