/**
 * What each pixel's own colour says of its alpha. Three explanations compete: it is like a foreground sample, like
 * a background sample, or a mix of one of each. Its depth in the mask gives their prior odds.
 */
import type { Box } from '../base/geometry.ts';
import { DEEPEST, DEPTH_UNIT } from './depth.ts';
import { type Guess, type Level, tilesOf } from './level.ts';
import { doubtBetween } from './doubt.ts';
import { gatherSamples, MOST_SAMPLES, ColourSamples } from './samples.ts';

/** The pixels of a square of this side share their samples. */
const CELL = 4;
/** Mixes are tried between every nth sample of each side. */
const PAIR_STEP = 4;
const MOST_PAIRS = (MOST_SAMPLES / PAIR_STEP) ** 2;
/** How far a colour may be from a sample and still be like it, in levels. Samples lie nearer once there is a guess. */
const TOLERANCE = { first: 8, later: 5.5 };
/** The likelihood of a colour that no sample explains. */
const OUTLIER = 5e-4;
const MIXED_ODDS = 0.8;
/** Confidence is STRENGTH / (variance + LEAST_VARIANCE), against a Laplacian of weight 1. */
const STRENGTH = 0.006;
const LEAST_VARIANCE = 0.18;
/** Where colour says nothing, the Laplacian would smooth thin limbs away, so the mask's odds get this much more. */
const BLIND_STRENGTH = 0.6;

/** By depth: the odds of being pure, against being mixed. Hair reaches further out than gaps reach in. */
const FOREGROUND_ODDS = oddsByDepth(1, 7, 0.2);
const BACKGROUND_ODDS = oddsByDepth(-1, 4.2, 0.45);

function oddsByDepth(side: 1 | -1, slope: number, offset: number): Float32Array {
  return Float32Array.from({ length: 2 * DEEPEST + 1 }, (_, index) => {
    const depth = (side * (index - DEEPEST)) / DEPTH_UNIT;
    const eased = Math.sign(depth) * Math.log1p(2 * Math.abs(depth));
    return Math.exp(slope * (eased - offset) * (depth > 0 ? 0.5 : 1));
  });
}

/** For each pixel of a box: the expected alpha, 0 to 1, and how far to trust it. All are 0 where it is known. */
export interface AlphaEvidence {
  alpha: Float32Array;
  confidence: Float32Array;
  /** 0 to 1: how far the two sides' own texture could pass for alpha. */
  doubt: Float32Array;
}

export function weighEvidence(level: Level, guess: Guess, box: Box): AlphaEvidence {
  const alpha = new Float32Array(box.width * box.height);
  const confidence = new Float32Array(alpha.length);
  const doubt = new Float32Array(alpha.length);
  const model = new ColourModel(guess.isFirst ? TOLERANCE.first : TOLERANCE.later);
  for (const cell of tilesOf(box, CELL)) {
    let sampled = false;
    for (let y = cell.y; y < cell.y + cell.height; y++) {
      for (let x = cell.x; x < cell.x + cell.width; x++) {
        const i = (box.y + y) * level.width + box.x + x;
        if (!guess.unknown[i]) continue;
        if (!sampled) model.sample(level, guess.pure, box.x + cell.x + CELL / 2, box.y + cell.y + CELL / 2);
        sampled = true;
        const guessed = guess.isFirst ? 1 : Math.exp(guess.alpha[i] / 127.5 - 1);
        const depth = level.depth[i] + DEEPEST;
        model.explain(level.pixels, 4 * i, FOREGROUND_ODDS[depth] * guessed, BACKGROUND_ODDS[depth] / guessed);
        doubt[y * box.width + x] = model.doubt;
        alpha[y * box.width + x] = model.mean;
        confidence[y * box.width + x] =
          STRENGTH / (model.variance + LEAST_VARIANCE) + BLIND_STRENGTH * model.doubt ** 8;
      }
    }
  }
  return { alpha, confidence, doubt };
}

/** The samples around one cell, under a heavy-tailed kernel. */
class ColourModel {
  /** The mean and variance of alpha, which `explain` sets. */
  mean = 0.5;
  variance = 0.25;
  /** Set by `sample`. */
  doubt = 1;
  readonly #tolerance: number;
  readonly #fore = new ColourSamples();
  readonly #back = new ColourSamples();
  /** Squared distances from the pixel to each sample. */
  readonly #toFore = new Float32Array(MOST_SAMPLES);
  readonly #toBack = new Float32Array(MOST_SAMPLES);
  /** For each pair: its squared length, half the inverse of that, and its weight. */
  readonly #pairs = new Float32Array(3 * MOST_PAIRS);

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  sample(level: Level, pure: Uint8Array, x: number, y: number): void {
    const fore = this.#fore;
    const back = this.#back;
    const pairs = this.#pairs;
    gatherSamples(level, pure, x, y, fore, back);
    this.doubt = doubtBetween(fore, back);
    let total = 0;
    let n = 0;
    for (let f = 0; f < fore.count; f += PAIR_STEP) {
      for (let b = 0; b < back.count; b += PAIR_STEP, n += 3) {
        let length = 1;
        for (let c = 0; c < 3; c++) length += (fore.colours[3 * f + c] - back.colours[3 * b + c]) ** 2;
        const weight = fore.weights[f] * back.weights[b];
        total += weight;
        pairs[n] = length;
        pairs[n + 1] = 0.5 / length;
        // The mixes of two distant colours are spread along a longer line.
        pairs[n + 2] = (weight * this.#tolerance) / Math.sqrt(length + this.#tolerance ** 2);
      }
    }
    for (let k = 2; k < n; k += 3) pairs[k] /= total;
  }

  explain(pixels: Uint8ClampedArray, at: number, foreOdds: number, backOdds: number): void {
    const toFore = this.#toFore;
    const toBack = this.#toBack;
    const pairs = this.#pairs;
    // Bright colours vary more.
    const tolerance = this.#tolerance + (pixels[at] + pixels[at + 1] + pixels[at + 2] - 300) / 100;
    const sharpness = 1 / (tolerance * tolerance);
    const asFore = foreOdds * (OUTLIER + likeness(pixels, at, this.#fore, toFore, sharpness));
    const asBack = backOdds * (OUTLIER + likeness(pixels, at, this.#back, toBack, sharpness));
    // An outlier may be a mix of any alpha.
    let mixed = OUTLIER;
    let sum = OUTLIER / 2;
    let squares = OUTLIER / 3;
    for (let f = 0, n = 0; f < this.#fore.count; f += PAIR_STEP) {
      for (let b = 0; b < this.#back.count; b += PAIR_STEP, n += 3) {
        const share = (toBack[b] - toFore[f]) * pairs[n + 1] + 0.5;
        if (share <= 0 || share >= 1) continue;
        const miss = 1 + (toBack[b] - share * share * pairs[n]) * sharpness;
        const weight = pairs[n + 2] / (miss * miss);
        mixed += weight;
        sum += weight * share;
        squares += weight * share * share;
      }
    }
    const all = asFore + asBack + MIXED_ODDS * mixed;
    this.mean = (asFore + MIXED_ODDS * sum) / all;
    this.variance = (asFore + MIXED_ODDS * squares) / all - this.mean * this.mean;
  }
}

/** The samples' density at a pixel's colour. Leaves the squared distances in `to`. */
function likeness(pixels: Uint8ClampedArray, at: number, samples: ColourSamples, to: Float32Array, sharpness: number) {
  const { count, colours, weights } = samples;
  let density = 0;
  for (let k = 0; k < count; k++) {
    const red = pixels[at] - colours[3 * k];
    const green = pixels[at + 1] - colours[3 * k + 1];
    const blue = pixels[at + 2] - colours[3 * k + 2];
    const distance = red * red + green * green + blue * blue;
    const miss = 1 + distance * sharpness;
    to[k] = distance;
    density += weights[k] / (miss * miss);
  }
  return density;
}
