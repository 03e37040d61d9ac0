/** Choices that belong to this browser rather than to a project. */
import { MediaQuery } from 'svelte/reactivity';
import type { BackendChoice } from '../../engine/contract.ts';

class Preference<Value extends string> {
  readonly #key: string;
  #value: Value;

  /** The first of `choices` is the default. */
  constructor(name: string, choices: [Value, ...Value[]]) {
    this.#key = `maskreel.${name}`;
    const stored = withStorage((storage) => storage.getItem(this.#key));
    this.#value = $state(choices.find((choice) => choice === stored) ?? choices[0]);
  }

  get value(): Value {
    return this.#value;
  }

  set value(value: Value) {
    this.#value = value;
    withStorage((storage) => storage.setItem(this.#key, value));
  }
}

/** Storage may be forbidden or full. A preference then lasts until the page closes. */
export function withStorage<T>(use: (storage: Storage) => T, lasts: 'browser' | 'tab' = 'browser'): T | undefined {
  try {
    return use(lasts === 'tab' ? sessionStorage : localStorage);
  } catch {
    return undefined;
  }
}

export const backendChoice = new Preference<BackendChoice>('backend', ['auto', 'webgpu', 'wasm']);
export const hints = new Preference('hints', ['shown', 'hidden']);

const themeChoice = new Preference('theme', ['system', 'light', 'dark']);
const prefersLight = new MediaQuery('prefers-color-scheme: light');

export const theme = {
  get current(): 'light' | 'dark' {
    if (themeChoice.value !== 'system') return themeChoice.value;
    return prefersLight.current ? 'light' : 'dark';
  },

  /** Going back to the system's theme follows the system again. */
  toggle(): void {
    const next = theme.current === 'light' ? 'dark' : 'light';
    themeChoice.value = (next === 'light') === prefersLight.current ? 'system' : next;
  },
};
