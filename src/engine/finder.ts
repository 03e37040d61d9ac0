import { InputError } from '../base/errors.ts';
import { fitWithin, type Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { BoxTrack } from '../detect/contract.ts';
import { type SampledProposal, candidatesOf } from '../detect/linking.ts';
import { findTracks, sampledFrames } from '../detect/tracks.ts';
import type { Quality } from '../networks/contract.ts';
import type { DetectorSession } from '../networks/detr/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { DetectionRequest, DetectionStore } from './contract.ts';
import { recogniseFile } from './loaded-models.ts';
import type { EngineClip } from './tracking.ts';

/** The shorter side at which the detector sees frames. It was trained on 480 to 800. */
const SHORTER_SIDE: Record<Quality, number> = { fast: 320, balanced: 480, best: 800 };
const LONGEST_SIDE = 1333;

export function detectorSize({ width, height }: Size, quality: Quality): Size {
  const scale = SHORTER_SIDE[quality] / Math.min(width, height);
  return fitWithin({ width: width * scale, height: height * scale }, LONGEST_SIDE);
}

/** The network is large and seldom used, so it is built only if a frame needs it, and is not kept. */
export async function detectTracks(
  job: Job,
  { runtime, clip, quality }: { runtime: Runtime; clip: EngineClip; quality: Quality },
  { detector: file, shots, settings }: DetectionRequest,
  store: DetectionStore,
): Promise<BoxTrack[]> {
  job.advance('Loading the detector', 0, 1);
  const recognised = await recogniseFile(file);
  if (recognised.role !== 'detector') {
    throw new InputError(`${file.name} holds ${recognised.network}, which does not find objects.`);
  }
  const { classify, build } = await recognised.load(runtime);
  const size = detectorSize(clip.shape, quality);
  const frames = shots.flatMap((shot) => sampledFrames(shot, settings.every));
  const samples: SampledProposal[][] = [];
  let session: DetectorSession | undefined;
  try {
    for (const [sample, frame] of frames.entries()) {
      job.advance('Finding objects', sample, frames.length);
      let proposals = await store.read(frame);
      if (!proposals) {
        session ??= await build(size);
        const all = await session.propose(await clip.access.pixels(frame, { size }));
        proposals = candidatesOf(all, sample, classify).map(({ box, feature }) => ({ box, feature }));
        await store.write(frame, proposals);
      }
      samples.push(candidatesOf(proposals, sample, classify));
    }
  } finally {
    await session?.dispose();
  }
  job.advance('Linking', 0, 1);
  return findTracks({ ...clip.shape, frames, samples, cuts: shots.map(({ first }) => first) }, classify, settings);
}
