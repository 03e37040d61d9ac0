/** The shipped form of DINOv2-S/14: its first seven blocks, with 8-bit matrices. */
import type { HostTensor } from '../../../runtime/tensor.ts';
import { roundRows } from '../../weights/rounding.ts';
import type { Weights } from '../../weights/weights.ts';

export const BACKBONE_FILE = 'backbone.safetensors';
export const PATCH = 14;
export const BACKBONE_WIDTH = 384;
export const HEADS = 6;
export const BLOCKS = 7;
/** The blocks, counted from 1, whose outputs the heads read. */
export const TAPS = [3, 5, 7];
export const NORM_EPSILON = 1e-6;
export const TAP_EPSILON = 1e-5;

type Slim = Record<string, HostTensor<Float32Array | Int8Array>>;

/** y = (x · matrixᵀ) · scale + bias. `gain` multiplies each output, and is folded into its scale and bias. */
function quantise(name: string, matrix: Float32Array, bias: Float32Array, gain?: Float32Array): Slim {
  const [rows, columns] = [bias.length, matrix.length / bias.length];
  const { rounded, steps } = roundRows(matrix, rows);
  const scale = Float32Array.from(steps, (step, row) => step * (gain?.[row] ?? 1));
  return {
    [`${name}.matrix`]: { data: rounded, shape: [rows, columns] },
    [`${name}.scale`]: { data: scale, shape: [rows] },
    [`${name}.bias`]: { data: bias.map((value, row) => value * (gain?.[row] ?? 1)), shape: [rows] },
  };
}

/** Folds each norm into the layers after it, and each layer scale into the layer before it. */
function slimBlock(block: Weights): Slim {
  function afterNorm(name: string, layer: string, norm: string): Slim {
    const [matrix, bias] = ['weight', 'bias'].map((part) => block.get(`${layer}.${part}`).data);
    const [gain, shift] = ['weight', 'bias'].map((part) => block.get(`${norm}.${part}`).data);
    const shifted = bias.map((value, row) =>
      shift.reduce((sum, by, i) => sum + by * matrix[row * BACKBONE_WIDTH + i], value),
    );
    return quantise(
      name,
      matrix.map((value, i) => value * gain[i % BACKBONE_WIDTH]),
      shifted,
    );
  }
  const scaled = (name: string, layer: string, scale: string): Slim =>
    quantise(name, block.get(`${layer}.weight`).data, block.get(`${layer}.bias`).data, block.get(scale).data);
  return {
    ...afterNorm('query', 'attention.attention.query', 'norm1'),
    ...afterNorm('key', 'attention.attention.key', 'norm1'),
    ...afterNorm('value', 'attention.attention.value', 'norm1'),
    ...scaled('out', 'attention.output.dense', 'layer_scale1.lambda1'),
    ...afterNorm('fc1', 'mlp.fc1', 'norm2'),
    ...scaled('fc2', 'mlp.fc2', 'layer_scale2.lambda1'),
  };
}

/** From the published `facebook/dinov2-small`. */
export function slimBackbone(published: Weights): Slim {
  const embeddings = published.at('embeddings');
  const positions = embeddings.get('position_embeddings').data;
  const side = Math.sqrt(positions.length / BACKBONE_WIDTH - 1);
  const slim: Slim = {
    'patches.weight': embeddings.get('patch_embeddings.projection.weight'),
    'patches.bias': embeddings.get('patch_embeddings.projection.bias'),
    classToken: {
      data: embeddings.get('cls_token').data.map((value, i) => value + positions[i]),
      shape: [1, 1, BACKBONE_WIDTH],
    },
    positions: { data: positions.slice(BACKBONE_WIDTH), shape: [side, side, BACKBONE_WIDTH] },
  };
  for (let block = 0; block < BLOCKS; block++) {
    for (const [name, tensor] of Object.entries(slimBlock(published.at('encoder.layer', block)))) {
      slim[`blocks.${block}.${name}`] = tensor;
    }
  }
  return slim;
}
