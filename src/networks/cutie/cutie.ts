/** Cutie (Cheng et al., CVPR 2024). Base and small differ only in the image encoder: ResNet-50 or ResNet-18. */
import { STRIDE } from '../parts/canvas.ts';
import {
  encodeMasks,
  predict,
  projectKey,
  updateSensory,
  updateSensoryFromDecoder,
  upsampleBlock,
} from '../parts/blocks.ts';
import { conv } from '../parts/layers.ts';
import { pyramid } from '../parts/resnet.ts';
import { type SpaceTimeNetwork, openTracker } from '../parts/space-time-graphs.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';
import { fuse } from './blocks.ts';
import { CutieGraphs } from './cutie-graphs.ts';
import { summariseObject } from './object-transformer.ts';

export function open({ weights }: Checkpoint): Recognised {
  const maskEncoder = weights.at('mask_encoder');
  const decoder = weights.at('mask_decoder');

  const cutie: SpaceTimeNetwork = {
    name: weights.has('pixel_encoder.layer2.0.conv3.weight') ? 'Cutie base' : 'Cutie small',
    // The defaults of Cutie's own interface, whose 5 to 10 frames count the first reference.
    defaults: {
      topK: 30,
      memoryEvery: 5,
      minWorkingFrames: 4,
      maxWorkingFrames: 9,
      prototypes: 128,
      maxLongTermElements: 10_000,
    },
    sensoryWidth: Math.floor(decoder.shapeOf('sensory_update.transform.weight')[0] / 3),
    padding: 'black',
    keepsSmallFrames: true,

    encodeKey(image) {
      const { f4, f8, f16 } = pyramid(image, weights.at('pixel_encoder'), 'res2');
      return {
        ...projectKey(conv(f16, weights, 'key_proj.pix_feat_proj'), weights.at('key_proj')),
        f16: conv(f16, weights, 'pix_feat_proj'),
        skip8: conv(f8, decoder, 'decoder_feat_proc.transforms.0'),
        skip4: conv(f4, decoder, 'decoder_feat_proc.transforms.1'),
      };
    },

    encodeValue({ image, f16, masks, sensory }) {
      const value = fuse(f16, encodeMasks(image, masks, maskEncoder), maskEncoder.at('fuser'));
      return {
        value,
        summary: summariseObject(value, masks.slice(1, 0, 1).averagePool(STRIDE), weights.at('object_summarizer')),
        sensory: updateSensory(value, sensory, maskEncoder.at('sensory_update')),
      };
    },

    /** The readout has been through the object transformer. Logits stay at stride 4 until they are aggregated. */
    decode({ skip8, skip4, readout, sensory }) {
      const g8 = upsampleBlock(readout, skip8, decoder.at('up_16_8'));
      const g4 = upsampleBlock(g8, skip4, decoder.at('up_8_4'));
      const logits = predict(g4, decoder);
      return {
        logits,
        sensory: updateSensoryFromDecoder([readout, g8, g4, logits], sensory, decoder.at('sensory_update')),
      };
    },
  };
  return openTracker(cutie, (size) => new CutieGraphs(cutie, size, weights));
}
