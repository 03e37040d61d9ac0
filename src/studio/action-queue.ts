import { SerialQueue } from '../base/serial-queue.ts';

/**
 * A person's actions, one at a time and in the order given. The one exception: while a prompt waits for its model,
 * an action that has no bearing on those that wait goes ahead, so that a slow download does not stop the brush.
 */
export class ActionQueue {
  readonly #turns = new SerialQueue();
  readonly #waiting = new SerialQueue();
  /** The subjects of the actions that wait. */
  readonly #held: (string | undefined)[] = [];

  /** An action with a `subject` bears only on others with the same. `ready` is what it needs before its turn. */
  async run<T>(action: () => T | Promise<T>, subject?: string, ready?: Promise<unknown>): Promise<T> {
    const isFree = this.#held.every((other) => other && subject && other !== subject);
    if (isFree && !ready) return this.#turns.run(action);
    this.#held.push(subject);
    const { result } = await this.#waiting.run(async () => {
      try {
        await ready;
        return { result: this.#turns.run(action) };
      } finally {
        this.#held.shift();
      }
    });
    return result;
  }
}
