/** The click head's graphs for one grid, loaded. */
import type { Size } from '../../../base/geometry.ts';
import type { Runtime, Session } from '../../../runtime/contract.ts';
import { ANY, concat, Graph, type Value } from '../../graph/graph.ts';
import { joinChannels } from '../../parts/layers.ts';
import type { Weights } from '../../weights/weights.ts';
import { PATCH } from '../backbone/weights.ts';
import { type Cues, decode } from '../decoder.ts';
import { type Frame, frameHead, frameInputs, projectTaps } from '../frame-head.ts';
import { mapShape, PATCH_ON_CANVAS } from '../grid.ts';
import { cells, flat, unitRows } from '../layers.ts';

const DILATIONS = [1, 2, 4, 2, 1];

export interface ClickSessions {
  /** Once for each crop. */
  look: Session<keyof Frame | 'alike'>;
  predict: Session<'logits'>;
}

/** Reads the input `previous` and those that `promptMaps` makes. */
function promptCues(graph: Graph, key: Value, grid: Size): Cues {
  const previous = graph.input('previous', mapShape(1, grid, PATCH_ON_CANVAS));
  const wide = graph.input('wide', mapShape(4, grid)).split(1, [1, 1, 1, 1]);
  const close = graph
    .input('close', mapShape(3, grid, 2))
    .pixelUnshuffle(2)
    .split(1, [4, 4, 4]);
  const points = ['positive', 'negative'].flatMap((name, index) => {
    const clicked = unitRows(graph.input(name, [ANY, key.shape[0]]).matMul(key));
    const resemblance = clicked
      .matMulTransposed(key)
      .max(0)
      .mul(2)
      .reshape(...mapShape(1, grid));
    return [close[index], wide[index], resemblance, resemblance.mul(wide[index])];
  });
  const sides = concat([flat(wide[3]), flat(wide[3]).neg()], 0).relu();
  const boxResemblance = sides.matMul(key).div(sides.sum(1).add(0.1)).matMulTransposed(key).mul(4);
  return {
    cues: joinChannels(cells(previous), ...points, close[2], wide[2], boxResemblance.reshape(...mapShape(2, grid))),
    fineCues: joinChannels(previous.averagePool(2), graph.input('sharp', mapShape(3, grid, PATCH / 4))),
    alike: graph.input('alike', [key.shape[0], key.shape[0]]),
  };
}

export async function loadClickSessions(runtime: Runtime, head: Weights, grid: Size): Promise<ClickSessions> {
  const looking = new Graph('light-look');
  const seen = frameHead(looking, head, grid, projectTaps(looking, head, grid.width * grid.height));
  const alike = seen.key
    .mul(Math.exp(head.get('sharpness').data[0]))
    .matMulTransposed(seen.key)
    .softmax();

  const predicting = new Graph('light-predict');
  const frame = frameInputs(predicting, head, grid);
  const { logits } = decode(head, DILATIONS, frame, promptCues(predicting, frame.key, grid));
  return {
    look: await runtime.load(looking.finish({ ...seen, alike })),
    predict: await runtime.load(predicting.finish({ logits })),
  };
}
