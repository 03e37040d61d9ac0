/** The blocks that STCN, GSFM, XMem and Cutie have in common. All work on one object, [1, C, h, w]. */
import { ANY, type Value } from '../graph/graph.ts';
import type { Weight, Weights } from '../weights/weights.ts';
import { conv, joinChannels, linearLayer, shaped, toRows } from './layers.ts';
import { pyramid } from './resnet.ts';
import type { Values } from './graph-parts.ts';

/** A residual block without normalisation, with its activations before its convolutions. */
export function resBlock(x: Value, weights: Weights): Value {
  const residual = conv(conv(x.relu(), weights, 'conv1').relu(), weights, 'conv2');
  return residual.add(residual.shape[1] === x.shape[1] ? x : conv(x, weights, 'downsample'));
}

/** Doubles the size, adds the image's features and refines. */
export function upsampleBlock(x: Value, skip: Value, weights: Weights): Value {
  return resBlock(x.resize(skip).add(skip), weights.at('out_conv'));
}

/** The input channels of a kernel from `start` up to `end`. */
function inputChannels({ data, shape }: Weight, start: number, end: number): Weight {
  const [outputs, inputs, height, width] = shape;
  const taps = height * width;
  const kept = end - start;
  const part = new Float32Array(outputs * kept * taps);
  for (let output = 0; output < outputs; output++) {
    part.set(data.subarray((output * inputs + start) * taps, (output * inputs + end) * taps), output * kept * taps);
  }
  return { data: part, shape: [outputs, kept, height, width] };
}

/**
 * A `resBlock` on the image's features joined with an object's. Convolution is linear, so the image's share of
 * the block's entry is computed apart: once for a frame, instead of once for each object and pass.
 */
export class JoinedResBlock {
  readonly #weights: Weights;
  readonly #imageFirst: boolean;

  constructor(weights: Weights, order: 'image first' | 'object first') {
    this.#weights = weights;
    this.#imageFirst = order === 'image first';
  }

  imageShare(image: Value): Value {
    return joinChannels(...this.#enter(image, this.#imageFirst, ANY));
  }

  complete(object: Value, imageShare: Value, imageWidth: number): Value {
    const [inner, shortcut] = this.#enter(object, !this.#imageFirst, object.shape[1] + imageWidth);
    const [imageInner, imageShortcut] = imageShare.split(1, [inner.shape[1], shortcut.shape[1]]);
    return conv(inner.add(imageInner).relu(), this.#weights, 'conv2').add(shortcut.add(imageShortcut));
  }

  /** The biases go with the half that comes first. */
  #enter(half: Value, isFirst: boolean, joinedWidth: number): Value[] {
    return Object.entries({ conv1: half.relu(), downsample: half }).map(([name, x]) => {
      const kernel = shaped(this.#weights, `${name}.weight`, [ANY, joinedWidth, 3, 3]);
      const [outputs, inputs] = kernel.shape;
      const width = x.shape[1];
      if (!isFirst) return x.conv(inputChannels(kernel, inputs - width, inputs));
      return x.conv(inputChannels(kernel, 0, width), shaped(this.#weights, `${name}.bias`, [outputs]));
    });
  }
}

/** CBAM (Woo et al., 2018): a gate on channels, then a gate on positions. */
function cbam(x: Value, weights: Weights): Value {
  const mlp = (pooled: Value): Value =>
    linearLayer(linearLayer(pooled.reshape(1, -1), weights, 'ChannelGate.mlp.1').relu(), weights, 'ChannelGate.mlp.3');
  const gated = x.mul(
    mlp(x.mean(2, 3))
      .add(mlp(x.max(2, 3)))
      .sigmoid()
      .reshape(1, -1, 1, 1),
  );
  const pooled = joinChannels(gated.max(1), gated.mean(1));
  return gated.mul(conv(pooled, weights, 'SpatialGate.spatial.conv', { channels: 1 }).sigmoid());
}

/** A feature fusion block after its first residual block. */
export function attendAndRefine(x: Value, fuser: Weights): Value {
  return resBlock(x.add(cbam(x, fuser.at('attention'))), fuser.at('block2'));
}

/** The object's mask and the sum of the others', of which a file from single-object pre-training knows only the first. */
export function masksFor(masks: Value, weights: Weights, layer: string, otherInputs: number): Value {
  return weights.shapeOf(`${layer}.weight`)[1] === otherInputs + 1 ? masks.slice(1, 0, 1) : masks;
}

/** A ResNet on the image and the masks, to stride 16. */
export function encodeMasks(image: Value, masks: Value, weights: Weights): Value {
  return pyramid(joinChannels(image, masksFor(masks, weights, 'conv1', 3)), weights, 'layer1').f16;
}

/** XMem's key [hw, C], shrinkage [hw, 1] and selection [hw, C]. */
export function projectKey(x: Value, weights: Weights): Values<'key' | 'shrinkage' | 'selection'> {
  const key = conv(x, weights, 'key_proj');
  return {
    key: toRows(key),
    shrinkage: toRows(conv(x, weights, 'd_proj', { channels: 1 }).square().add(1)),
    selection: toRows(conv(x, weights, 'e_proj', { channels: key.shape[1] }).sigmoid()),
  };
}

/** XMem's recurrent unit. It is not the usual GRU: the candidate does not see the forget gate. */
export function updateSensory(x: Value, sensory: Value, weights: Weights): Value {
  const width = sensory.shape[1];
  const gates = conv(joinChannels(x, sensory), weights, 'transform', { channels: 3 * width });
  const [forget, update, candidate] = gates.split(1, [width, width, width]);
  const kept = forget.sigmoid().mul(sensory);
  return kept.add(update.sigmoid().mul(candidate.tanh().sub(kept)));
}

/** The update on every frame, from the decoder's features at three strides and its logits. */
export function updateSensoryFromDecoder([g16, g8, g4, logits]: Value[], sensory: Value, weights: Weights): Value {
  const summed = conv(g16, weights, 'g16_conv')
    .add(conv(g8.averagePool(2), weights, 'g8_conv'))
    .add(conv(joinChannels(g4.averagePool(4), logits.averagePool(4)), weights, 'g4_conv'));
  return updateSensory(summed, sensory, weights);
}

/** The decoder's last layer: one logit for each position at stride 4. */
export function predict(x: Value, decoder: Weights): Value {
  return conv(x.relu(), decoder, 'pred', { channels: 1 });
}
