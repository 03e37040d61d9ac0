/** A click network cut in two at the features F, where f-BRS-B scales and shifts each channel. */
import type { Runtime, Session } from '../../runtime/contract.ts';
import type { HostTensor } from '../../runtime/tensor.ts';
import { ANY, concat, Graph, type Value } from '../graph/graph.ts';
import type { TracedLayer } from '../parts/differentiable.ts';
import type { ColourStatistics } from '../parts/planes.ts';
import type { ClickEncoding } from './click-maps.ts';

export interface ClickArchitecture {
  name: string;
  colours: ColourStatistics;
  encoding: ClickEncoding;
  /** Whether the previous probabilities are a channel of `maps`, before the positive and the negative clicks. */
  previousMask: boolean;
  /** image [N, 3, H, W], maps [N, 2 or 3, H, W] → F [N, C, H/4, W/4] */
  trunk(image: Value, maps: Value): Value;
  /** F → logits [N, 1, H/4, W/4] */
  head: TracedLayer;
}

export interface FbrsSessions {
  trunk: Session<'features'>;
  head: Session<'logits'>;
  loss: Session<'logits' | 'loss' | 'gradient'>;
}

/** Crops have any size, and come with or without their mirror image. */
const planes = (channels: number): number[] => [ANY, channels, ANY, ANY];

/** The scales a, then the biases b, as the input called `adjustment`. */
export function adjustmentOf(variables: ArrayLike<number>): HostTensor {
  return { data: Float32Array.from(variables), shape: [1, variables.length, 1, 1] };
}

/** Throws if the weights do not fit. Returns the way to load the graphs. */
export function buildGraphs(architecture: ClickArchitecture): (runtime: Runtime) => Promise<FbrsSessions> {
  const front = new Graph(`${architecture.name} trunk`);
  const maps = front.input('maps', planes(architecture.previousMask ? 3 : 2));
  const trunk = architecture.trunk(front.input('image', planes(3)), maps);
  const channels = trunk.shape[1];

  const back = new Graph(`${architecture.name} head`);
  const features = back.input('features', planes(channels));
  const [scale, bias] = back.input('adjustment', [1, 2 * channels, 1, 1]).split(1, [channels, channels]);
  const head = architecture.head(features.mul(scale.add(1)).add(bias));

  // Enlarging is written as two matrix products, so that its backward pass is their transposes.
  const [rows, columns] = ['rows', 'columns'].map((name) => back.input(name, [ANY, ANY]));
  const logits = rows.matMul(head.output).matMul(columns.permute(1, 0));
  const [positives, negatives] = ['positives', 'negatives'].map((name) => {
    const squares = back.input(name, planes(1));
    return squares.div(squares.sum(0, 2, 3).add(1e-5));
  });
  const p = logits.sigmoid();
  const q = p.neg().add(1);
  const loss = positives.mul(q.square()).add(negatives.mul(p.square())).sum(0, 2, 3);
  const atLogits = negatives.mul(p).sub(positives.mul(q)).mul(p).mul(q).mul(2);
  const atFeatures = head.backward(rows.permute(1, 0).matMul(atLogits).matMul(columns));
  const gradient = concat([atFeatures.mul(features).sum(0, 2, 3), atFeatures.sum(0, 2, 3)], 1);

  return async (runtime) => ({
    trunk: await runtime.load(front.finish({ features: trunk })),
    head: await runtime.load(back.finish({ logits: head.output })),
    loss: await runtime.load(back.finish({ logits, loss, gradient })),
  });
}
