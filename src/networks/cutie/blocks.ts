import type { Size } from '../../base/geometry.ts';
import { ANY, table, type Value } from '../graph/graph.ts';
import { conv, shaped } from '../parts/layers.ts';
import type { Weight, Weights } from '../weights/weights.ts';

/** A residual block with efficient channel attention (Wang et al., 2020): a short filter along the channels' means. */
export function channelAttentionBlock(x: Value, weights: Weights): Value {
  const residual = conv(conv(x.relu(), weights, 'conv1').relu(), weights, 'conv2', { channels: x.shape[1] });
  const { data } = shaped(weights, 'conv.weight', [1, 1, ANY]);
  const gate = residual
    .mean(2, 3)
    .reshape(1, 1, 1, -1)
    .conv({ data, shape: [1, 1, 1, data.length] });
  return x.add(residual.mul(gate.sigmoid().reshape(1, -1, 1, 1)));
}

/** Mixes the image's features into an object's. */
export function fuse(image: Value, object: Value, weights: Weights): Value {
  const sum = conv(image, weights, 'distributor.x_transform').add(conv(object, weights, 'distributor.g_transform'));
  return channelAttentionBlock(channelAttentionBlock(sum, weights.at('block1')), weights.at('block2'));
}

/** Coordinates run from 0 to this, whatever the size. */
const POSITION_RANGE = 32;

/** [hw, channels]: for the column and then for the row, a sine and a cosine at each stored frequency. */
export function positionalEncoding({ width, height }: Size, channels: number, weights: Weights): Weight {
  const frequencies = shaped(weights, 'inv_freq', [channels / 4]).data;
  const half = channels / 2;
  return table([width * height, channels], (index) => {
    const position = Math.floor(index / channels);
    const channel = index % channels;
    const [place, side] = channel < half ? [position % width, width] : [Math.floor(position / width), height];
    const angle = (place / (side - 1 + 1e-6)) * POSITION_RANGE * frequencies[(channel % half) >> 1];
    return channel % 2 ? Math.cos(angle) : Math.sin(angle);
  });
}
