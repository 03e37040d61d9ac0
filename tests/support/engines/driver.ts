/** What the tests need of a browser. Playwright drives only its own builds of Firefox and WebKit, so it is not used. */
import type { Point } from '../../../src/base/geometry.ts';

export interface DriverOptions {
  /** Holds the profile, and `downloads/`. */
  folder: string;
  isPrivate?: boolean;
  /** Offers WebGPU even where it has to be emulated. Not in WebKit. */
  softwareGpu?: boolean;
}

export interface Driver {
  goto(url: string): Promise<void>;
  reload(): Promise<void>;
  /** Runs a function in the page. Its arguments and result must survive JSON. */
  run<Args extends unknown[], Result>(script: (...args: Args) => Result, ...args: Args): Promise<Awaited<Result>>;
  key(letter: string): Promise<void>;
  /** Presses the mouse at the first point, and lets go at the last. */
  drag(points: Point[]): Promise<void>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** For one command or one wait, on a busy machine. */
export const PATIENCE_MS = Number(process.env.MASKREEL_PATIENCE_MS ?? 180_000);

export const VIEWPORT = { width: 1280, height: 800 };

/** The call as an expression. tsx wraps named functions in `__name`, which the page does not have. */
export function expressionOf(script: (...args: never) => unknown, args: unknown[]): string {
  return `((__name) => (${String(script)})(...${JSON.stringify(args)}))((named) => named)`;
}
