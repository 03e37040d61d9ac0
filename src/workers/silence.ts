import { afterWaiting } from '../base/patience.ts';

/** In milliseconds without a sign of life. */
export interface Patience {
  tell: number;
  giveUp: number;
}

/** One frame of a large network can block a slow device for minutes, so the user is asked long before we give up. */
export const PATIENCE: Patience = { tell: 60_000, giveUp: 1_200_000 };

/** Times how long a worker that owes an answer has said nothing. */
export class SilenceWatch {
  readonly #patience: Patience;
  readonly #onChange: (isSilent: boolean) => void;
  readonly #onGiveUp: () => void;
  #isSilent = false;
  #cancel = () => {};

  constructor(patience: Patience, onChange: (isSilent: boolean) => void, onGiveUp: () => void) {
    this.#patience = patience;
    this.#onChange = onChange;
    this.#onGiveUp = onGiveUp;
  }

  restart(): void {
    this.stop();
    const { tell, giveUp } = this.#patience;
    this.#cancel = afterWaiting(tell, () => {
      this.#cancel = afterWaiting(giveUp - tell, this.#onGiveUp);
      this.#onChange((this.#isSilent = true));
    });
  }

  stop(): void {
    this.#cancel();
    if (this.#isSilent) this.#onChange((this.#isSilent = false));
  }
}
