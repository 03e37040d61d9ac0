/** Opens a SAM 2.1 checkpoint of any size, with Hugging Face's names or with Meta's. */
import { InputError } from '../../base/errors.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';
import { type StoredTensor, Weights } from '../weights/weights.ts';
import { imageEncoder, variantOf } from './image-encoder.ts';
import { WIDTH } from './layers.ts';
import { memoryEncoder } from './memory-encoder.ts';
import { promptingProgram, trackingProgram } from './programs.ts';
import { samNetwork } from './sam-graphs.ts';
import { TokenHeads } from './token-heads.ts';

type Renaming = [from: RegExp, to: string | ((...groups: string[]) => string)];

const downsampler = (_: string, index: string): string =>
  index === '12'
    ? 'final_conv'
    : `layers.${Math.floor(Number(index) / 3)}.${Number(index) % 3 ? 'layer_norm' : 'conv'}`;
const MASK_EMBEDDING = ['conv1', 'layer_norm1', '', 'conv2', 'layer_norm2', '', 'conv3'];
const UPSCALING = ['upscale_conv1', 'upscale_layer_norm', '', 'upscale_conv2'];

/** From Meta's names to Hugging Face's. All apply, in this order. */
const RENAMINGS: Renaming[] = [
  [/^image_encoder\.trunk/, 'vision_encoder.backbone'],
  [/^image_encoder\.(neck\.convs\.\d)\.conv/, 'vision_encoder.$1'],
  [/patch_embed\.proj\b/, 'patch_embed.projection'],
  [/^sam_/, ''],
  [/^maskmem_tpos_enc/, 'memory_temporal_positional_encoding'],
  [/^no_mem_embed/, 'no_memory_embedding'],
  [/^no_obj_ptr/, 'no_object_pointer'],
  [/^no_obj_embed_spatial/, 'occlusion_spatial_embedding_parameter'],
  [/^obj_ptr_proj/, 'object_pointer_proj'],
  [/^obj_ptr_tpos_proj/, 'temporal_positional_encoding_projection_layer'],
  [/pe_layer\.positional_encoding_gaussian_matrix/, 'shared_embedding.positional_embedding'],
  [/mask_downscaling\.(\d)/, (_, index) => `mask_embed.${MASK_EMBEDDING[Number(index)]}`],
  [/output_upscaling\.(\d)/, (_, index) => UPSCALING[Number(index)]],
  [/(?<=mask_downsampler\.)encoder\.(\d+)/, downsampler],
  [/pix_feat_proj/, 'feature_projection'],
  [/^memory_encoder\.out_proj/, 'memory_encoder.projection'],
  [/\.fuser\./, '.memory_fuser.'],
  [/dwconv/, 'depthwise_conv'],
  [/pwconv/, 'pointwise_conv'],
  [/\.gamma$/, '.scale'],
  [/\.out_proj/, '.o_proj'],
  [/\.norm/, '.layer_norm'],
  [/(?<=\.mlp\.)layers\.([01])/, (_, index) => (index === '0' ? 'proj_in' : 'proj_out')],
  [
    /(?<=(?:_head|_mlps\.\d|pointer_proj)\.)layers\.(\d)/,
    (_, index) => ['proj_in', 'layers.0', 'proj_out'][Number(index)],
  ],
];

export function huggingFaceName(metasName: string): string {
  return RENAMINGS.reduce((name, [from, to]) => name.replace(from, to as string), metasName);
}

function fromMetasNames(weights: Weights): Weights {
  const tensors = new Map<string, StoredTensor>(
    weights.names().map((name) => [huggingFaceName(name), weights.stored(name)]),
  );
  const labels = [0, 1, 2, 3].map((label) => weights.get(`sam_prompt_encoder.point_embeddings.${label}.weight`).data);
  const load = (): Float32Array => Float32Array.from(labels.flatMap((label) => [...label]));
  tensors.set('prompt_encoder.point_embed.weight', { shape: [labels.length, WIDTH], load });
  const basis = weights.stored('sam_prompt_encoder.pe_layer.positional_encoding_gaussian_matrix');
  tensors.set('shared_image_embedding.positional_embedding', basis);
  return new Weights(weights.source, tensors);
}

export function open(checkpoint: Checkpoint): Recognised {
  const weights = checkpoint.weights.has('no_mem_embed') ? fromMetasNames(checkpoint.weights) : checkpoint.weights;
  if (!weights.has('occlusion_spatial_embedding_parameter')) {
    throw new InputError(
      `${weights.source} looks like SAM 2.0. Maskreel runs SAM 2.1: use the sam2.1 file of that size.`,
    );
  }
  imageEncoder(weights, 32);
  trackingProgram(weights, 2);
  promptingProgram(weights, 2, true);
  memoryEncoder(weights, 4, { width: 2, height: 2 });
  new TokenHeads(weights).time(1);
  for (const name of ['no_memory_embedding', 'mask_downsample.weight']) weights.stored(name);
  return {
    network: `SAM 2.1 ${variantOf(weights).name}`,
    role: 'tracker',
    load: (runtime) => samNetwork(runtime, weights),
  };
}
