/** Colours of pure foreground and pure background near a place. */
import { BACKGROUND, type Level } from './level.ts';

export const MOST_SAMPLES = 24;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const FARTHEST = 200;

/** x and y of the places looked at: dense near the centre and sparse far off, with no randomness to flicker. */
const SPIRAL = spiral();

function spiral(): Int16Array {
  const places: number[] = [];
  for (let step = 0, radius = 1; radius < FARTHEST; step++) {
    places.push(Math.round(radius * Math.cos(step * GOLDEN_ANGLE)), Math.round(radius * Math.sin(step * GOLDEN_ANGLE)));
    radius = Math.max(1.018 * radius, 1.2 * Math.sqrt(step + 1));
  }
  return Int16Array.from(places);
}

/** Nearest first. */
export class ColourSamples {
  count = 0;
  /** RGB. */
  readonly colours = new Float32Array(3 * MOST_SAMPLES);
  /** The nearer count for more. They sum to 1. */
  readonly weights = new Float32Array(MOST_SAMPLES);
}

/** Fills `foreground` and `background` from the pixels around (x, y) that `pure` marks. */
export function gatherSamples(
  { width, height, pixels }: Omit<Level, 'depth'>,
  pure: Uint8Array,
  x: number,
  y: number,
  foreground: ColourSamples,
  background: ColourSamples,
): void {
  foreground.count = background.count = 0;
  for (let k = 0; k < SPIRAL.length && foreground.count + background.count < 2 * MOST_SAMPLES; k += 2) {
    const column = x + SPIRAL[k];
    const row = y + SPIRAL[k + 1];
    if (column < 0 || row < 0 || column >= width || row >= height) continue;
    const i = row * width + column;
    if (!pure[i]) continue;
    const samples = pure[i] === BACKGROUND ? background : foreground;
    if (samples.count === MOST_SAMPLES) continue;
    for (let c = 0; c < 3; c++) samples.colours[3 * samples.count + c] = pixels[4 * i + c];
    samples.weights[samples.count] = 1 / (1 + samples.count / 2);
    samples.count++;
  }
  normalise(foreground);
  normalise(background);
}

function normalise({ count, weights }: ColourSamples): void {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += weights[k];
  for (let k = 0; k < count; k++) weights[k] /= sum;
}
