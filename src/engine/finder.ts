import { InputError } from '../base/errors.ts';
import { fitWithin, type Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { DetectionSettings, Track } from '../detect/contract.ts';
import { type Candidate, candidatesOf } from '../detect/linking.ts';
import { findTracks, sampledFrames } from '../detect/tracks.ts';
import type { Quality } from '../networks/contract.ts';
import type { Classifier, Detector } from '../networks/detr/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { ModelFile } from './contract.ts';
import { recogniseFile } from './loaded-models.ts';
import type { EngineClip } from './tracking.ts';

/** The shorter side at which the detector sees frames. It was trained on 480 to 800. */
const SHORTER_SIDE: Record<Quality, number> = { fast: 320, balanced: 480, best: 800 };
const LONGEST_SIDE = 1333;

export function detectorSize({ width, height }: Size, quality: Quality): Size {
  const scale = SHORTER_SIDE[quality] / Math.min(width, height);
  return fitWithin({ width: width * scale, height: height * scale }, LONGEST_SIDE);
}

/** Finds objects in one clip with one detector. It keeps each frame's candidates, so a stopped run loses nothing. */
export class Finder {
  readonly #runtime: Runtime;
  readonly #clip: EngineClip;
  readonly #file: ModelFile;
  readonly #size: Size;
  readonly #candidates = new Map<number, Candidate[]>();
  #classify?: Classifier;

  constructor(runtime: Runtime, clip: EngineClip, file: ModelFile, quality: Quality) {
    this.#runtime = runtime;
    this.#clip = clip;
    this.#file = file;
    this.#size = detectorSize(clip.shape, quality);
  }

  async find(job: Job, settings: DetectionSettings): Promise<Track[]> {
    const { shape } = this.#clip;
    const frames = sampledFrames(shape.frameCount, settings.every);
    const missing = frames.filter((frame) => !this.#candidates.has(frame));
    if (missing.length > 0) await this.#look(job, missing);
    const samples = frames.map((frame, sample) => this.#candidates.get(frame)!.map((one) => ({ ...one, sample })));
    job.advance('Linking', 0, 1);
    return findTracks({ ...shape, frames, samples }, this.#classify!, settings);
  }

  /** The network is large and seldom used, so it is not kept between runs. */
  async #look(job: Job, frames: number[]): Promise<void> {
    job.advance('Loading the detector', 0, 1);
    const detector = await this.#load();
    const classify = (this.#classify = detector.classify);
    const session = await detector.build(this.#size);
    try {
      for (const [done, frame] of frames.entries()) {
        job.advance('Finding objects', done, frames.length);
        const proposals = await session.propose(await this.#clip.access.pixels(frame, { size: this.#size }));
        this.#candidates.set(frame, candidatesOf(proposals, 0, classify));
      }
    } finally {
      await session.dispose();
    }
  }

  async #load(): Promise<Detector> {
    const recognised = await recogniseFile(this.#file);
    if (recognised.role === 'detector') return recognised.load(this.#runtime);
    throw new InputError(`${this.#file.name} holds ${recognised.network}, which does not find objects.`);
  }
}
