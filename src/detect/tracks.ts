/** Link, aggregate, classify: from sampled frames' candidates to the tracks that a person chooses from. */
import { type Box, boxArea, type FrameRange, framesIn, sharedBoxArea, type Size } from '../base/geometry.ts';
import type { Classifier } from '../networks/detr/contract.ts';
import { aggregateShortTerm, attendLongTerm, attentionKeys } from './aggregation.ts';
import { CATEGORIES } from './categories.ts';
import type { DetectionSettings, Sighting, BoxTrack } from './contract.ts';
import { type SampledProposal, link } from './linking.ts';
import { sumOf } from './measures.ts';

/** A track begins and ends with a sighting that scores at least this. Weaker ones may bridge its middle. */
const LEAST_END_SCORE = 0.3;

export interface SampledClip extends Size {
  /** The sampled frames, ascending, and each one's candidates. */
  frames: number[];
  samples: SampledProposal[][];
  /** The first frame of each shot. */
  cuts?: number[];
}

/** A shot's ends, and the round frames between them, which stay the same when it is trimmed. */
export function sampledFrames(shot: FrameRange, every: number): number[] {
  return framesIn(shot).filter((frame) => frame % every === 0 || frame === shot.first || frame === shot.last);
}

function likeliest(probabilities: Float32Array): number {
  return probabilities.indexOf(Math.max(...probabilities));
}

function inPixels({ x, y, width, height }: Box, size: Size): Box {
  return { x: x * size.width, y: y * size.height, width: width * size.width, height: height * size.height };
}

/** How well a box would serve as the prompt for a mask. */
function fitness({ box, objectness }: SampledProposal, others: SampledProposal[]): number {
  const rivals = others.filter((other) => other.box !== box && other.objectness > 0.5);
  const covered = Math.max(0, ...rivals.map((other) => sharedBoxArea(box, other.box) / boxArea(box)));
  return objectness * boxArea(box) ** 0.25 * (1 - covered / 2);
}

function summarise(
  track: SampledProposal[],
  clip: SampledClip,
  classify: Classifier,
): Omit<BoxTrack, 'id'> | undefined {
  const classified = track.map((candidate) => {
    const probabilities = classify(candidate.feature);
    const frame = clip.frames[candidate.sample];
    const categoryId = likeliest(probabilities);
    const sighting: Sighting = {
      frame,
      box: inPixels(candidate.box, clip),
      categoryId,
      score: probabilities[categoryId],
    };
    return { sighting, probabilities, fitness: fitness(candidate, clip.samples[candidate.sample]) };
  });
  const isFirm = ({ sighting }: (typeof classified)[number]): boolean => sighting.score >= LEAST_END_SCORE;
  if (!classified.some(isFirm)) return undefined;
  const kept = classified.slice(classified.findIndex(isFirm), classified.findLastIndex(isFirm) + 1);
  const categoryId = likeliest(
    kept[0].probabilities.map((_, id) => sumOf(kept.map(({ probabilities }) => probabilities[id]))),
  );
  const betterHalf = kept
    .map(({ probabilities }) => probabilities[categoryId])
    .sort((a, b) => b - a)
    .slice(0, Math.ceil(kept.length / 2));
  return {
    categoryId,
    category: CATEGORIES[categoryId],
    score: sumOf(betterHalf) / betterHalf.length,
    sightings: kept.map(({ sighting }) => sighting),
    best: kept.reduce((best, other) => (other.fitness > best.fitness ? other : best)).sighting,
  };
}

export function findTracks(
  clip: SampledClip,
  classify: Classifier,
  settings: Omit<DetectionSettings, 'every'>,
): BoxTrack[] {
  const { mode, shortTerm, longTerm, leastScore } = settings;
  const keys = attentionKeys(clip.samples);
  const evidence = ({ score, sightings }: Omit<BoxTrack, 'id'>): number =>
    score * sumOf(sightings.map((one) => one.score));
  return link(clip.samples, (sample) => clip.cuts?.includes(clip.frames[sample]) ?? false)
    .map((track) => (shortTerm ? aggregateShortTerm(track, mode) : track))
    .map((track) => (longTerm ? track.map((candidate) => attendLongTerm(candidate, keys, mode)) : track))
    .flatMap((track) => summarise(track, clip, classify) ?? [])
    .filter(({ score }) => score >= leastScore)
    .sort((a, b) => evidence(b) - evidence(a))
    .map((track, id) => ({ id, ...track }));
}
