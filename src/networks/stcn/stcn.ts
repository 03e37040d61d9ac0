/** STCN (Cheng, Tai and Tang, NeurIPS 2021). */
import type { Value } from '../graph/graph.ts';
import { attendAndRefine, encodeMasks, JoinedResBlock, predict, resBlock, upsampleBlock } from '../parts/blocks.ts';
import { conv, joinChannels, toRows } from '../parts/layers.ts';
import { pyramid } from '../parts/resnet.ts';
import { type SpaceTimeNetwork, openTracker } from '../parts/space-time-graphs.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';
import type { Weights } from '../weights/weights.ts';

/** The two places where GSFM adds to the network. */
interface Additions {
  afterKeyEncoder?: (f16: Value) => Value;
  beforePrediction?: (g4: Value) => Value;
}

export function describeStcn(weights: Weights, additions: Additions = {}): SpaceTimeNetwork {
  const { afterKeyEncoder = (f16) => f16, beforePrediction = (g4) => g4 } = additions;
  const valueEncoder = weights.at('value_encoder');
  const decoder = weights.at('decoder');
  const entry = new JoinedResBlock(decoder.at('compress'), 'object first');

  return {
    name: 'STCN',
    // STCN never forgets. Here it drops the oldest frame past 44, which no clip of DAVIS reaches.
    defaults: {
      topK: 20,
      memoryEvery: 5,
      minWorkingFrames: 44,
      maxWorkingFrames: 45,
      prototypes: 0,
      maxLongTermElements: 10_000,
    },

    encodeKey(image) {
      const features = pyramid(image, weights.at('key_encoder'), 'res2');
      const f16 = afterKeyEncoder(features.f16);
      return {
        key: toRows(conv(f16, weights, 'key_proj.key_proj')),
        f16,
        skip16: entry.imageShare(conv(f16, weights, 'key_comp')),
        skip8: conv(features.f8, decoder, 'up_16_8.skip_conv'),
        skip4: conv(features.f4, decoder, 'up_8_4.skip_conv'),
      };
    },

    encodeValue({ image, f16, masks }) {
      const fuser = valueEncoder.at('fuser');
      const joined = joinChannels(encodeMasks(image, masks, valueEncoder), f16);
      return { value: attendAndRefine(resBlock(joined, fuser.at('block1')), fuser) };
    },

    decode({ image, skip16, skip8, skip4, readout }) {
      const g16 = entry.complete(readout, skip16, weights.shapeOf('key_comp.weight')[0]);
      const g8 = upsampleBlock(g16, skip8, decoder.at('up_16_8'));
      const g4 = upsampleBlock(g8, skip4, decoder.at('up_8_4'));
      return { logits: predict(beforePrediction(g4), decoder).resize(image) };
    },
  };
}

export function open({ weights }: Checkpoint): Recognised {
  return openTracker(describeStcn(weights));
}
