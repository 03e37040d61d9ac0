import { type Toast, toasts } from '../kit/toasts.svelte.ts';
import { attempt } from './problems.ts';

type WorkerName = 'studio' | 'engine';

/** Says so while a worker owes an answer, and offers a way on. */
export class SilenceNotice {
  readonly #silent = new Set<WorkerName>();
  readonly #toasts: Record<WorkerName, Toast>;

  constructor(stopEngine: () => Promise<void>) {
    const common = { tone: 'warning', stays: true } as const;
    this.#toasts = {
      engine: {
        ...common,
        title: 'The model has not answered for a minute',
        detail: 'It may only be slow on this device. Every mask so far is saved.',
        advice: 'Wait, or restart it and try again, perhaps at a lower quality.',
        action: { label: 'Restart the model', run: () => void attempt(stopEngine()) },
      },
      studio: {
        ...common,
        title: 'Maskreel has not answered for a minute',
        detail: 'Everything shown as saved is safe.',
        advice: 'Wait, or reload the page to carry on.',
        action: { label: 'Reload', run: () => location.reload() },
      },
    };
  }

  set(worker: WorkerName, isSilent: boolean): void {
    if (isSilent) this.#silent.add(worker);
    else this.#silent.delete(worker);
    for (const toast of Object.values(this.#toasts)) toasts.dismiss(toast);
    // A studio that waits for a silent engine is silent too, but is not the cause.
    const cause = (['engine', 'studio'] as const).find((name) => this.#silent.has(name));
    if (cause) toasts.show(this.#toasts[cause]);
  }
}
