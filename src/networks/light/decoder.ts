/** The mask decoder: from cues about an object to its mask. The tracker and the clicker each have one. */
import type { Value } from '../graph/graph.ts';
import { conv, joinChannels } from '../parts/layers.ts';
import type { Weights } from '../weights/weights.ts';
import type { Frame } from './frame-head.ts';
import { flat, weightedMean } from './layers.ts';
import { FINE_DAMPING, fineMoments, score, solve } from './tracker/ridge.ts';

export interface Cues {
  /** [1, C, h, w] */
  cues: Value;
  /** [1, C, H/4, W/4] */
  fineCues: Value;
  /** [hw, hw]: carries evidence between patches that look the same. */
  alike?: Value;
}

export interface Decoding {
  /** [1, 1, H/2, W/2] */
  logits: Value;
  /** [1, 1, H/4, W/4]: logits before any look at the pixels. */
  rough: Value;
  /** [1, 64, h, w] */
  hidden: Value;
  /** [1, 1, h, w]: the rough mask's share of each patch. */
  share: Value;
}

/** A residual block, then the mean over the likely object, handed to every patch. */
function block(input: Value, weights: Weights, dilation: number, alike?: Value): Value {
  let x = input.add(conv(conv(input, weights, 'first', { dilation }).relu(), weights, 'second'));
  if (alike)
    x = x.add(
      conv(
        flat(x)
          .matMulTransposed(alike)
          .reshape(...x.shape),
        weights,
        'spread',
      ),
    );
  return x.add(conv(weightedMean(x, conv(x, weights, 'attend').sigmoid()), weights, 'context'));
}

/** Cues at stride 14 → a rough mask → a fit of it to this frame's fine features → stride 2. */
export function decode(head: Weights, dilations: number[], frame: Frame, { cues, fineCues, alike }: Cues): Decoding {
  const weights = head.at('decoder');
  const hidden = dilations.reduce(
    (x, dilation, index) => block(x, weights.at('blocks', index), dilation, alike),
    conv(joinChannels(frame.coarse, cues), weights, 'enter').relu(),
  );
  const quarters = conv(hidden, weights, 'leave');
  const share = quarters.slice(1, 0, 4).sigmoid().mean(1);
  const handedDown = quarters.pixelShuffle(2).resize(frame.fine);
  const rough = handedDown.slice(1, 0, 1);

  const fit = solve(fineMoments(frame.fine, rough.sigmoid(), share), FINE_DAMPING);
  const own = score(fit, flat(frame.fine)).reshape(...rough.shape);
  const entered = conv(joinChannels(handedDown, own, fineCues), weights, 'enter4').add(frame.guide4);
  const at4 = conv(entered.relu(), weights, 'middle4', { dilation: 2 }).relu();
  const refined = rough.add(conv(at4, weights, 'leave4'));

  const edges = conv(joinChannels(at4, refined), weights, 'enter2').resize(frame.guide2).add(frame.guide2).relu();
  return { logits: refined.resize(edges).add(conv(edges, weights, 'leave2')), rough, hidden, share };
}
