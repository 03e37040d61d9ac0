/** What a head computes of a frame before it knows of any object. */
import type { Size } from '../../base/geometry.ts';
import type { Graph, Value } from '../graph/graph.ts';
import { conv, joinChannels, toGrid } from '../parts/layers.ts';
import type { Weights } from '../weights/weights.ts';
import { PATCH, TAPS, BACKBONE_WIDTH } from './backbone/weights.ts';
import { mapShape } from './grid.ts';
import { unitRows } from './layers.ts';

export const KEY_CHANNELS = 128;
export const FINE_CHANNELS = 32;
const COARSE_CHANNELS = 48;

export interface Frame {
  /** [hw, 128], rows of length 1 */
  key: Value;
  /** [1, 48, h, w] */
  coarse: Value;
  /** [1, 32, H/4, W/4] */
  fine: Value;
  /** The frame's terms in the decoder's first layers at strides 4 and 2. All objects share them. */
  guide4: Value;
  guide2: Value;
}

/** What a head takes from the backbone, with one row for each patch. */
interface Patches {
  key: Value;
  /** The coarse features, then the fine ones of the patch's four quarters. */
  tokens: Value;
}

export const TOKEN_CHANNELS = COARSE_CHANNELS + 4 * FINE_CHANNELS;

/** Reads the input `taps`, as the backbone gives it. */
export function projectTaps(graph: Graph, head: Weights, count: number): Patches {
  const project = (rows: Value, name: string): Value => {
    const [{ data, shape }, bias] = head.at('frame').layer(name);
    return rows.linear({ data, shape: shape.slice(0, 2) }, bias);
  };
  const taps = graph.input('taps', [count, TAPS.length * BACKBONE_WIDTH]);
  return { key: unitRows(project(taps.slice(1, BACKBONE_WIDTH), 'key')), tokens: project(taps, 'tokens') };
}

export function coarseOf(tokens: Value, grid: Size): Value {
  return toGrid(tokens.slice(1, 0, COARSE_CHANNELS), grid);
}

/** Reads the input `pixels`, as the backbone gives it. */
export function frameHead(graph: Graph, head: Weights, grid: Size, { key, tokens }: Patches): Frame {
  const weights = head.at('frame');
  const quarters = toGrid(tokens.slice(1, COARSE_CHANNELS), grid);
  const at2 = conv(graph.input('pixels', mapShape(3, grid, PATCH)), weights, 'stem2', { stride: 2 }).relu();
  const at4 = conv(conv(at2, weights, 'stem4.0', { stride: 2 }).relu(), weights, 'stem4.2').relu();
  const fine = conv(at4, weights, 'fine').add(quarters.pixelShuffle(2).resize(at4));
  return {
    key,
    coarse: coarseOf(tokens, grid),
    fine,
    guide4: conv(joinChannels(at4, fine), weights, 'guide4'),
    guide2: conv(at2, weights, 'guide2'),
  };
}

/** The results of `frameHead`, as inputs of another graph. */
export function frameInputs(graph: Graph, head: Weights, grid: Size): Frame {
  const guide = (name: string, stride: number): Value =>
    graph.input(name, mapShape(head.shapeOf(`frame.${name}.weight`)[0], grid, PATCH / stride));
  return {
    key: graph.input('key', [grid.width * grid.height, KEY_CHANNELS]),
    coarse: graph.input('coarse', mapShape(COARSE_CHANNELS, grid)),
    fine: guide('fine', 4),
    guide4: guide('guide4', 4),
    guide2: guide('guide2', 2),
  };
}
