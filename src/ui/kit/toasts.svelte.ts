export type ToastTone = 'info' | 'success' | 'warning' | 'error';

export interface Toast {
  tone: ToastTone;
  title: string;
  detail?: string;
  /** What to do about it. */
  advice?: string;
  action?: { label: string; run: () => void };
  /** Whether it stays until it is dismissed, as errors do. */
  stays?: boolean;
  /** Whether it goes once the next change is stored, being about a moment that has then passed. */
  lapses?: boolean;
}

const SHOWN_MS = 6000;
const MOST_SHOWN = 3;

class Toasts {
  shown = $state.raw<Toast[]>([]);
  readonly #shownAt = new WeakMap<Toast, number>();

  /** A repeated message replaces itself. */
  show(toast: Toast): void {
    const others = this.shown.filter(({ title, detail }) => title !== toast.title || detail !== toast.detail);
    this.shown = [...others, toast].slice(-MOST_SHOWN);
    this.#shownAt.set(toast, Date.now());
    if (toast.tone !== 'error' && !toast.stays) setTimeout(() => this.dismiss(toast), SHOWN_MS);
  }

  /** The work has gone on. Each message that lapses still has its time to be read. */
  moveOn(): void {
    for (const toast of this.shown.filter(({ lapses }) => lapses)) {
      setTimeout(() => this.dismiss(toast), this.#shownAt.get(toast)! + SHOWN_MS - Date.now());
    }
  }

  dismiss(toast: Toast): void {
    this.shown = this.shown.filter((other) => other !== toast);
  }

  clear(): void {
    this.shown = [];
  }
}

export const toasts = new Toasts();
