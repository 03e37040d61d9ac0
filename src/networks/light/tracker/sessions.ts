/** The tracker head's graphs for one grid, loaded. */
import type { Size } from '../../../base/geometry.ts';
import type { Runtime, Session } from '../../../runtime/contract.ts';
import { elementCount } from '../../../runtime/tensor.ts';
import { ANY, concat, Graph, type Value } from '../../graph/graph.ts';
import type { Weights } from '../../weights/weights.ts';
import { decode } from '../decoder.ts';
import { coarseOf, frameHead, frameInputs, KEY_CHANNELS, projectTaps, TOKEN_CHANNELS } from '../frame-head.ts';
import { loadMatching, type KeyMatching } from './matching.ts';
import { readCues } from './memory-read.ts';
import { packMaps, PACKED_ROWS, unpackMaps } from './packing.ts';
import { estimateQuality } from './quality.ts';
import { encodeValue, type MemoryValue } from './value-encoder.ts';

const DILATIONS = [1, 2, 4];

export interface TrackerSessions {
  /** `places` has each patch's row among those of `taps`, which are followed by `keyBefore`'s and `tokensBefore`'s. */
  frame: Session<'key' | 'tokens' | 'packed' | 'ranges'>;
  expand: Session<'coarse' | 'fine' | 'guide4' | 'guide2'>;
  value: Session<keyof MemoryValue>;
  matching: KeyMatching;
  /** One object's cues and its decoder, in one run. */
  segment: Session<'logits' | 'quality'>;
}

export async function loadTrackerSessions(runtime: Runtime, head: Weights, grid: Size): Promise<TrackerSessions> {
  const load = <Output extends string>(
    name: string,
    describe: (graph: Graph) => Record<Output, Value>,
  ): Promise<Session<Output>> => {
    const graph = new Graph(`light-${name}`);
    return runtime.load(graph.finish(describe(graph)));
  };
  const like = frameInputs(new Graph('shapes'), head, grid);
  const count = grid.width * grid.height;
  return {
    frame: await load('frame', (graph) => {
      const fresh = projectTaps(graph, head, ANY);
      const places = graph.input('places', [count], 'int32');
      const filled = (name: keyof typeof fresh, channels: number): Value =>
        concat([fresh[name], graph.input(`${name}Before`, [ANY, channels])], 0).gather(0, places);
      const patches = { key: filled('key', KEY_CHANNELS), tokens: filled('tokens', TOKEN_CHANNELS) };
      const { fine, guide4, guide2 } = frameHead(graph, head, grid, patches);
      return { ...patches, ...packMaps([fine, guide4, guide2]) };
    }),
    expand: await load('expand', (graph) => {
      const [fine, guide4, guide2] = unpackMaps({
        packed: graph.input('packed', [PACKED_ROWS, elementCount(like.fine.shape) / PACKED_ROWS]),
        ranges: graph.input('ranges', [PACKED_ROWS, 6]),
      });
      return {
        coarse: coarseOf(graph.input('tokens', [count, TOKEN_CHANNELS]), grid),
        fine: fine.reshape(...like.fine.shape),
        guide4: guide4.reshape(...like.guide4.shape),
        guide2: guide2.reshape(...like.guide2.shape),
      };
    }),
    value: await load('value', (graph) => encodeValue(graph, frameInputs(graph, head, grid), grid)),
    matching: await loadMatching(runtime, grid, Math.exp(head.get('sharpness').data[1])),
    segment: await load('segment', (graph) => {
      const frame = frameInputs(graph, head, grid);
      const read = readCues(graph, head, frame, grid);
      const decoding = decode(head, DILATIONS, frame, read);
      return { logits: decoding.logits, quality: estimateQuality(head, decoding, read.cues) };
    }),
  };
}
