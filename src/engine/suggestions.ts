import type { Job } from '../base/job.ts';
import { matteOfMasks } from '../masks/cropped.ts';
import { areas, resizeLabels } from '../masks/label-map.ts';
import type { Runtime } from '../runtime/contract.ts';
import { releaseAll, retainAll, TensorScope } from '../runtime/tensor.ts';
import type { ClipTracker } from '../vos/contract.ts';
import type { Keyed } from '../vos/similarity.ts';
import { type CandidateFrame, chooseCandidates } from '../vos/dissimilarity.ts';
import type { ClipAccess, ClipShape, MaskedFrame, SuggestionSettings } from './contract.ts';

type KeySource = Pick<ClipTracker, 'grid' | 'keysOf' | 'watchKeys'>;

/** In a longer clip only evenly spaced frames are candidates. Neighbours look alike, and each one costs a comparison. */
const MOST_CANDIDATES = 128;

/** Gathers what the choice of candidates needs. It keeps their keys, which a long clip would push out of the cache. */
export class EngineSuggestions {
  readonly #runtime: Runtime;
  readonly #source: KeySource;
  readonly #clip: ClipAccess;
  readonly #shape: ClipShape;
  readonly #frames: Set<number>;
  readonly #keys = new Map<number, Keyed>();

  constructor(runtime: Runtime, source: KeySource, clip: ClipAccess, shape: ClipShape) {
    const { frameCount } = (this.#shape = shape);
    this.#runtime = runtime;
    this.#source = source;
    this.#clip = clip;
    const stride = Math.ceil(frameCount / MOST_CANDIDATES);
    this.#frames = new Set(Array.from({ length: Math.ceil(frameCount / stride) }, (_, index) => index * stride));
    source.watchKeys?.((frame, keys) => this.#keep(frame, keys));
  }

  async suggest(
    job: Job,
    chosen: MaskedFrame[],
    others: MaskedFrame[],
    settings: SuggestionSettings,
  ): Promise<number[]> {
    using scope = new TensorScope();
    const stride = Math.ceil(others.length / MOST_CANDIDATES);
    const kept = others.filter(({ frame }) => this.#frames.has(frame));
    // A trim may hold few of the frames whose keys are kept.
    const spaced = 2 * kept.length * stride >= others.length ? kept : others.filter((_, index) => index % stride === 0);
    const frames = [...chosen, ...spaced];
    const eligible: CandidateFrame[] = [];
    for (const [index, { frame, masks }] of frames.entries()) {
      job.advance('Reading masks', index, frames.length);
      const labels = matteOfMasks(await Promise.all(masks.map((key) => this.#clip.mask(key))), this.#shape);
      const percentMasked = 100 * (1 - areas(labels)[0] / labels.data.length);
      if (index >= chosen.length && percentMasked < settings.smallestMask) continue;
      const { width, height, data } = resizeLabels(labels, this.#source.grid);
      const mask = { width, height, data: Float32Array.from(data, Math.sign) };
      eligible.push({ frame, mask, features: scope.own(await this.#keysOf(frame)) });
    }
    return await chooseCandidates(
      job,
      this.#runtime,
      eligible.slice(0, chosen.length),
      eligible.slice(chosen.length),
      settings,
    );
  }

  dispose(): void {
    releaseAll([...this.#keys.values()]);
  }

  async #keysOf(frame: number): Promise<Keyed> {
    const keys = retainAll(this.#keys.get(frame)) ?? (await this.#source.keysOf(frame));
    this.#keep(frame, keys);
    return keys;
  }

  #keep(frame: number, keys: Keyed): void {
    if (this.#frames.has(frame) && !this.#keys.has(frame)) this.#keys.set(frame, retainAll(keys));
  }
}
