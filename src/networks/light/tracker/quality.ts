import { concat, table, type Value } from '../../graph/graph.ts';
import { linearLayer } from '../../parts/layers.ts';
import type { Weights } from '../../weights/weights.ts';
import type { Decoding } from '../decoder.ts';
import { weightedMean } from '../layers.ts';
import { CUES_PER_READ, READS } from './memory-read.ts';

/** → [1, 1]: the expected IoU, from what the decoder saw in its mask, how sure it is, and whether the reads agree. */
export function estimateQuality(head: Weights, { logits, rough, hidden, share }: Decoding, cues: Value): Value {
  const mask = logits.sigmoid();
  const channels = cues.shape[1];
  const meanOfCells = table([READS, channels, 1, 1], (i) => {
    const cue = (i % channels) - Math.floor(i / channels) * CUES_PER_READ;
    return cue >= 0 && cue < 4 ? 1 / 8 : 0;
  });
  const reads = cues.conv(
    meanOfCells,
    table([READS], () => 0.5),
  );
  const evidence = [
    weightedMean(hidden, share).div(4),
    weightedMean(mask, mask).mul(10).sub(9),
    weightedMean(mask.averagePool(2), rough.sigmoid()).mul(10).sub(9),
    share.sum(2, 3).add(0.1).log().div(2).sub(1),
    weightedMean(cues.slice(1, READS * CUES_PER_READ, READS * CUES_PER_READ + 1), share),
    weightedMean(share, reads).mul(4).sub(3),
  ];
  return linearLayer(
    linearLayer(concat(evidence, 1).reshape(1, -1), head, 'quality.0').relu(),
    head,
    'quality.2',
  ).sigmoid();
}
