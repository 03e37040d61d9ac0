/** Uses time to mend a proposal's feature before it is classified. Nothing here is learnt. */
import { cosine } from '../base/vectors.ts';
import type { AggregationSettings } from './contract.ts';
import type { SampledProposal } from './linking.ts';
import { boxBetween, shapeDistance, softmax } from './measures.ts';

/** How many samples to either side a short track reaches. */
const REACH = 3;
const HEADS = 8;
/** Multiplies a head's cosine. Sharp, so that only look-alikes count. */
const SHARPNESS = 10;
/** How much of a feature long-term attention replaces. */
const LONG_TERM_SHARE = 0.5;
const OWN_LIKENESS = 0.7;
/** Long-term attention sees at most so many proposals, evenly spread over the video. */
const MOST_KEYS = 256;
const LEAST_KEY_OBJECTNESS = 0.5;

type Mode = AggregationSettings['mode'];

/** Adds `share` of the sources' weighted mean to some channels of `target`. */
function addMean(
  target: Float32Array,
  sources: SampledProposal[],
  weights: number[],
  share = 1,
  start = 0,
  end = target.length,
): void {
  sources.forEach(({ feature }, index) => {
    for (let i = start; i < end; i++) target[i] += share * weights[index] * feature[i];
  });
}

/** Gives a track a candidate on each sample where the detector missed it, between its neighbours. */
function bridgeGaps(track: SampledProposal[]): SampledProposal[] {
  return track.flatMap((from, index) => {
    const to = track.at(index + 1);
    if (!to) return [from];
    const gap = to.sample - from.sample;
    const bridge = Array.from({ length: gap - 1 }, (_, step) => ({
      sample: from.sample + step + 1,
      box: boxBetween(from.box, to.box, (step + 1) / gap),
      feature: from.feature.map((value, i) => (value + to.feature[i]) / 2),
      objectness: 0,
    }));
    return [from, ...bridge];
  });
}

/**
 * As mmtracking's EmbedAggregator: the mean over the short track, weighted by the softmax of cosine similarity.
 * Its detector was trained with that mean and ours was not, so weights are also scaled by objectness. Otherwise
 * the doubtful frames of a track drag the sure ones down.
 */
export function aggregateShortTerm(seen: SampledProposal[], mode: Mode): SampledProposal[] {
  const ahead = mode === 'symmetric' ? REACH : 0;
  return (mode === 'symmetric' ? bridgeGaps(seen) : seen).map((candidate) => {
    const nearby = seen.filter(
      ({ sample }) => sample >= candidate.sample - REACH && sample <= candidate.sample + ahead,
    );
    const logits = nearby.map(
      ({ feature, objectness }) => cosine(candidate.feature, feature) + 2 * Math.log(objectness),
    );
    const feature = new Float32Array(candidate.feature.length);
    addMean(feature, nearby, softmax(logits));
    return { ...candidate, feature };
  });
}

/** The proposals that long-term attention may read, in order. */
export function attentionKeys(samples: SampledProposal[][]): SampledProposal[] {
  return samples.flat().filter(({ objectness }) => objectness >= LEAST_KEY_OBJECTNESS);
}

/**
 * As SELSA and SLTnet: each head, a slice of the channels, attends by appearance and by box geometry. Position says
 * nothing over a whole video, so geometry is shape and size. The candidate is its own first key, with a fixed
 * likeness, so it stays as it is unless something resembles it more than that.
 */
export function attendLongTerm(candidate: SampledProposal, allKeys: SampledProposal[], mode: Mode): SampledProposal {
  const visible = mode === 'symmetric' ? allKeys : allKeys.filter(({ sample }) => sample <= candidate.sample);
  const stride = Math.ceil(visible.length / MOST_KEYS);
  const keys = [candidate, ...visible.filter(({ box }, index) => index % stride === 0 && box !== candidate.box)];
  const geometry = keys.map(({ box }) => -shapeDistance(candidate.box, box));
  const feature = candidate.feature.map((value) => (1 - LONG_TERM_SHARE) * value);
  const width = feature.length / HEADS;
  for (let start = 0; start < feature.length; start += width) {
    const logits = keys.map(
      (key, index) =>
        SHARPNESS * (index === 0 ? OWN_LIKENESS : cosine(candidate.feature, key.feature, start, start + width)) +
        geometry[index],
    );
    addMean(feature, keys, softmax(logits), LONG_TERM_SHARE, start, start + width);
  }
  return { ...candidate, feature };
}
