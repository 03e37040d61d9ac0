/** XMem (Cheng and Schwing, ECCV 2022), which is also the network of XMem++ (Bekuzarov et al., ICCV 2023). */
import {
  attendAndRefine,
  encodeMasks,
  JoinedResBlock,
  predict,
  projectKey,
  resBlock,
  updateSensory,
  updateSensoryFromDecoder,
  upsampleBlock,
} from '../parts/blocks.ts';
import { conv, joinChannels } from '../parts/layers.ts';
import { pyramid } from '../parts/resnet.ts';
import { openTracker } from '../parts/space-time-graphs.ts';
import type { Values } from '../parts/graph-parts.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';

export function open({ weights }: Checkpoint): Recognised {
  const valueEncoder = weights.at('value_encoder');
  const decoder = weights.at('decoder');
  // One published variant has no sensory memory.
  const hasSensory = weights.names().some((name) => name.includes('.hidden_'));
  const entry = new JoinedResBlock(decoder.at('fuser.block1'), 'image first');

  return openTracker({
    name: 'XMem',
    // XMem++'s. XMem's own benchmark stores every 5th frame.
    defaults: {
      topK: 30,
      memoryEvery: 10,
      minWorkingFrames: 5,
      maxWorkingFrames: 10,
      prototypes: 128,
      maxLongTermElements: 10_000,
    },
    sensoryWidth: hasSensory ? Math.floor(decoder.shapeOf('hidden_update.transform.weight')[0] / 3) : 0,

    encodeKey(image) {
      const { f4, f8, f16 } = pyramid(image, weights.at('key_encoder'), 'res2');
      return {
        ...projectKey(f16, weights.at('key_proj')),
        f16,
        skip16: entry.imageShare(f16),
        skip8: conv(f8, decoder, 'up_16_8.skip_conv'),
        skip4: conv(f4, decoder, 'up_8_4.skip_conv'),
      };
    },

    encodeValue({ image, f16, masks, sensory }): Values {
      const fuser = valueEncoder.at('fuser');
      const joined = joinChannels(f16, encodeMasks(image, masks, valueEncoder));
      const value = attendAndRefine(resBlock(joined, fuser.at('block1')), fuser);
      if (!hasSensory) return { value };
      return { value, sensory: updateSensory(value, sensory, valueEncoder.at('hidden_reinforce')) };
    },

    decode({ image, f16, skip16, skip8, skip4, readout, sensory }): Values {
      const memory = hasSensory ? joinChannels(readout, sensory) : readout;
      const g16 = attendAndRefine(entry.complete(memory, skip16, f16.shape[1]), decoder.at('fuser'));
      const g8 = upsampleBlock(g16, skip8, decoder.at('up_16_8'));
      const g4 = upsampleBlock(g8, skip4, decoder.at('up_8_4'));
      const coarse = predict(g4, decoder);
      const logits = coarse.resize(image);
      if (!hasSensory) return { logits };
      return { logits, sensory: updateSensoryFromDecoder([g16, g8, g4, coarse], sensory, decoder.at('hidden_update')) };
    },
  });
}
