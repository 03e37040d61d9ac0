import type { Plane } from '../../masks/types.ts';
import type { HostTensor } from '../../runtime/tensor.ts';
import { convAt } from '../graph/layers.ts';
import { Matrix, VARYING } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import type { SamPoint } from './contract.ts';
import { EPSILON, linear, norm, WIDTH } from './layers.ts';
import { fourierPosition } from './positions.ts';
import { zOrder } from './token-order.ts';

const LABELS: SamPoint['label'][] = ['negative', 'positive', 'boxStart', 'boxEnd'];

/** The mask decoder's input: its output tokens, the points, and padding. With no points, SAM pads twice. */
export function promptTokens(weights: Weights, points: SamPoint[]): HostTensor<Float32Array> {
  const encoder = weights.at('prompt_encoder');
  const basis = encoder.get('shared_embedding.positional_embedding');
  const labels = encoder.get('point_embed.weight');
  const embed = ({ at, label }: SamPoint): Float32Array =>
    fourierPosition(basis.data, at).map((value, i) => value + labels.data[LABELS.indexOf(label) * WIDTH + i]);
  const padding = encoder.get('not_a_point_embed.weight').data;
  const rows = [
    ...['obj_score_token', 'iou_token', 'mask_tokens'].map((name) => weights.get(`mask_decoder.${name}.weight`).data),
    ...(points.length > 0 ? points.map(embed) : [padding]),
    padding,
  ];
  const data = Float32Array.from(rows.flatMap((row) => [...row]));
  return { data, shape: [data.length / WIDTH, WIDTH] };
}

/** For each of the 4×4 logits of each token, in Z-order, its index in a plane of this size. */
export function logitOrder(width: number, height: number): Int32Array {
  const offsets = Array.from({ length: 16 }, (_, index) => zOrder(index)).map(({ x, y }) => y * width + x);
  const order = new Int32Array(width * height);
  for (let top = 0, at = 0; top < height; top += 4) {
    for (let left = 0; left < width; left += 4) for (const offset of offsets) order[at++] = top * width + left + offset;
  }
  return order;
}

/** → the input `mask` of `embedMask`. */
export function maskRows({ width, height, data }: Plane): HostTensor<Float32Array> {
  const rows = new Float32Array(data.length);
  logitOrder(width, height).forEach((index, at) => (rows[at] = data[index]));
  return { data: rows, shape: [rows.length / 4, 4] };
}

/** In Z-order, a 2×2 convolution with stride 2 is a linear layer on four neighbouring rows. */
export function embedMask(weights: Weights): Matrix {
  const layers = weights.at('prompt_encoder.mask_embed');
  const step = (x: Matrix, index: number): Matrix =>
    norm(x.linear(convAt(layers, `conv${index}`)), layers, `layer_norm${index}`, EPSILON.image).gelu();
  return linear(step(step(Matrix.input('mask', VARYING, 4), 1).reshape(16), 2), layers, 'conv3');
}
