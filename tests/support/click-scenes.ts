/**
 * Replays what the authors' code did with seeded weights. The files in click-networks/ hold each network's tensor
 * shapes (`a|b.c` stands for `a.c` and `b.c`), its scenes' prompts and settings, and what came out.
 */
import type { Size } from '../../src/base/geometry.ts';
import type { Plane } from '../../src/masks/types.ts';
import type { ClickNetwork, ClickSettings, Prompt } from '../../src/networks/contract.ts';
import { recognise } from '../../src/networks/registry.ts';
import { Weights } from '../../src/networks/weights/weights.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { InteractionSession } from '../../src/vos/interaction/session.ts';
import { seededTensors, type SeededTensor, type WeightRecipe } from './seeded-weights.ts';

export interface Scene {
  size: Size;
  /** Whether the picture's disc is already the object's mask. */
  stored: boolean;
  settings: Partial<ClickSettings>;
  prompts: Prompt[];
  /** After each prompt (only the first, when refining): every 53rd pixel, or 7th of a tiny picture, times 10⁴. */
  probabilities: string[];
  /** When refining: run lengths in row order, background first. */
  finalMask?: string;
  /** With variable i at 0.05·sin(i): the loss, and every 9th element of its gradient. */
  loss?: number;
  gradient?: string;
}

export interface Fixture extends WeightRecipe {
  config?: { class: string; params: Record<string, { value: unknown }> };
  scenes: Record<string, Scene>;
}

export const numbers = (text: string) => text.split(' ').map(Number);

export async function fixture(name: string): Promise<Fixture> {
  return (await import(`./click-networks/${name}.json`)).default;
}

export function tensorsOf({ layers, gains }: Fixture) {
  const expand = ([first, ...rest]: string[]): string[] =>
    first.split('|').flatMap((part) => (rest.length > 0 ? expand(rest).map((tail) => `${part}.${tail}`) : part));
  const all = Object.entries(layers).flatMap(([names, shape]) => expand(names.split('.')).map((name) => [name, shape]));
  return seededTensors({ layers: Object.fromEntries(all), gains });
}

export function weightsOf(tensors: Map<string, SeededTensor>) {
  const stored = [...tensors].map(([name, { shape, data }]) => [name, { shape, load: () => data }] as const);
  return new Weights('seeded.pth', new Map(stored));
}

export async function loadNetwork(runtime: Runtime, given: Fixture, tensors = tensorsOf(given)) {
  const recognised = await recognise({ weights: weightsOf(tensors), config: given.config });
  return (await recognised.load(runtime)) as ClickNetwork;
}

/** A bright disc on stripes and checks. */
export function drawScene({ size: { width, height }, stored }: Scene) {
  const picture = { width, height, data: new Uint8ClampedArray(width * height * 4) };
  const labels = { width, height, data: new Uint8Array(width * height) };
  for (let index = 0; index < width * height; index++) {
    const [x, y] = [index % width, Math.floor(index / width)];
    const disc = (2 * x - width) ** 2 + (2 * y - height) ** 2 < Math.floor(height ** 2 / 3);
    const check = ((x >> 3) + (y >> 3)) % 2;
    picture.data.set(
      [(disc ? 220 : 30) + ((x * y) % 31), (5 * x + 3 * y) % 256, check * 140 + ((7 * x) % 90), 255],
      4 * index,
    );
    labels.data[index] = Number(disc && stored);
  }
  return { picture, mask: labels };
}

/** The probabilities after each prompt. */
export async function play(network: ClickNetwork, scene: Scene) {
  const session = new InteractionSession({ network, ...drawScene(scene) });
  const settings = { ...network.defaults, ...scene.settings };
  const results: Plane[] = [];
  for (let count = 1; count <= scene.prompts.length; count++) {
    results.push(await session.apply(scene.prompts.slice(0, count), settings));
  }
  session.dispose();
  return results;
}

export function largestDifference(results: Plane[], scene: Scene) {
  const step = results[0].data.length > 2000 ? 53 : 7;
  const differences = scene.probabilities.flatMap((text, prompt) =>
    numbers(text).map((expected, index) => Math.abs(results[prompt].data[index * step] - expected / 1e4)),
  );
  return Math.max(...differences);
}

export function finalIoU(results: Plane[], scene: Scene) {
  const expected = numbers(scene.finalMask!).flatMap((length, run) => Array(length).fill(run % 2 === 1));
  const found = Array.from(results.at(-1)!.data, (probability) => probability > scene.settings.threshold!);
  const both = found.filter((set, index) => set && expected[index]).length;
  return both / found.filter((set, index) => set || expected[index]).length;
}
