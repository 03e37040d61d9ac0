/** From each sampled frame's proposals to tracks. It looks only backwards, so it serves both modes. */
import { type Box, boxArea, boxIoU } from '../base/geometry.ts';
import { cosine } from '../base/vectors.ts';
import type { Classifier, BoxProposal } from '../networks/detr/contract.ts';
import { boxBetween, shapeDistance, sumOf } from './measures.ts';

/** Doubtful proposals are kept down to this, since a neighbouring frame may vouch for them. */
const LEAST_OBJECTNESS = 0.003;
const MOST_PROPOSALS = 50;
const DUPLICATE_IOU = 0.6;
/** Surer proposals choose their tracks first, so that a doubtful one cannot take their place. */
const SURE = 0.5;
/** The samples for which a track may go unseen. */
const LONGEST_GAP = 2;
const LEAST_AFFINITY = 1.1;

export interface SampledProposal extends BoxProposal {
  /** The index of its sampled frame. */
  sample: number;
  /** The detector's own probability that it is any object. */
  objectness: number;
}

/** One frame's proposals that may be objects, surest first and without duplicates. */
export function candidatesOf(proposals: BoxProposal[], sample: number, classify: Classifier): SampledProposal[] {
  const scored = proposals.map((proposal) => ({ ...proposal, sample, objectness: sumOf(classify(proposal.feature)) }));
  const kept: SampledProposal[] = [];
  for (const candidate of scored.sort((a, b) => b.objectness - a.objectness)) {
    if (candidate.objectness < LEAST_OBJECTNESS || kept.length === MOST_PROPOSALS) break;
    const isDuplicate = kept.some(({ box }) => boxIoU(box, candidate.box) > DUPLICATE_IOU);
    if (!isDuplicate && boxArea(candidate.box) > 0) kept.push(candidate);
  }
  return kept;
}

/** Small boxes that move their own width between samples do not overlap, so both are doubled first. */
function doubled({ x, y, width, height }: Box): Box {
  return { x: x - width / 2, y: y - height / 2, width: 2 * width, height: 2 * height };
}

/** Overlap with where the track was, or is heading, plus likeness. */
function affinity(track: SampledProposal[], { box, feature, sample }: SampledProposal): number {
  const last = track.at(-1)!;
  const before = track.at(-2);
  const places = [last.box];
  if (before) {
    const { x, y } = boxBetween(before.box, last.box, (sample - before.sample) / (last.sample - before.sample));
    places.push({ ...last.box, x, y });
  }
  const overlap = Math.max(...places.map((place) => boxIoU(doubled(place), doubled(box))));
  return overlap && overlap + cosine(last.feature, feature) - 0.1 * shapeDistance(last.box, box);
}

/** Gives candidates to tracks, best pair first. Returns those left over. */
function extend(tracks: SampledProposal[][], candidates: SampledProposal[]): SampledProposal[] {
  const pairs = tracks.flatMap((track) =>
    candidates.map((candidate) => ({ track, candidate, score: affinity(track, candidate) })),
  );
  const free = new Set(candidates);
  for (const { track, candidate } of pairs
    .filter(({ score }) => score >= LEAST_AFFINITY)
    .sort((a, b) => b.score - a.score)) {
    if (track.at(-1)!.sample < candidate.sample && free.delete(candidate)) track.push(candidate);
  }
  return [...free];
}

/** `samples` has each sampled frame's candidates, in order. No track runs on into a sample that `followsCut`. */
export function link(samples: SampledProposal[][], followsCut: (sample: number) => boolean): SampledProposal[][] {
  const tracks: SampledProposal[][] = [];
  const isSure = ({ objectness }: SampledProposal): boolean => objectness >= SURE;
  let active: SampledProposal[][] = [];
  for (const [sample, candidates] of samples.entries()) {
    active = active.filter((track) => !followsCut(sample) && sample - track.at(-1)!.sample <= LONGEST_GAP + 1);
    const established = active.filter((track) => track.some(isSure));
    const newcomers = extend(established, candidates.filter(isSure));
    const doubtful = extend(
      established,
      candidates.filter((candidate) => !isSure(candidate)),
    );
    const tentative = active.filter((track) => !established.includes(track));
    const started = [...extend(tentative, newcomers), ...extend(tentative, doubtful)].map((candidate) => [candidate]);
    tracks.push(...started);
    active.push(...started);
  }
  return tracks;
}
