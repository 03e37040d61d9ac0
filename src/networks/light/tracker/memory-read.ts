/** The tracker's memory read: from the matches, which all objects share, to one object's cues. */
import type { Size } from '../../../base/geometry.ts';
import { elementCount } from '../../../runtime/tensor.ts';
import { ANY, concat, type Graph, type Value } from '../../graph/graph.ts';
import type { Weights } from '../../weights/weights.ts';
import { FINE_CHANNELS, type Frame } from '../frame-head.ts';
import { mapShape } from '../grid.ts';
import { flat } from '../layers.ts';
import { type MatchSource, TOP_K } from './matching.ts';
import { FINE_DAMPING, KEY_DAMPING, score, solve } from './ridge.ts';
import { FINE_MOMENTS, KEY_MOMENTS, VALUE_CHANNELS } from './value-encoder.ts';

export const READS = 4;
export const CUES_PER_READ = 7;
/** How far below the k-th match a class that is not among the matches is put. */
const UNSEEN_MARGIN = 0.1;

interface Matches {
  /** [hw, k] */
  similarity: Value;
  /** [6, hw, k] */
  values: Value;
}

/** → [7, hw, 1]: the cells read, the best match on and off the object, and their difference. */
function summarise({ similarity, values }: Matches, sharpness: number): Value {
  const quarters = values.slice(0, 0, 4);
  const read = quarters.mul(similarity.mul(sharpness).softmax()).sum(2);
  const floor = similarity.min(1).sub(UNSEEN_MARGIN);
  const lead = similarity.sub(floor);
  const leadInside = quarters.mean(0).mul(5).sub(1.5).clamp(0, 1).mul(lead);
  const [on, off] = [leadInside, lead.sub(leadInside)].map((side) => side.max(2).add(floor));
  return concat([concat([read, on, off], 0).mul(2).sub(1), on.sub(off).mul(3)], 0);
}

/** The scores of ridge fits: to the references' keys, to all keys, to the references' pixels and the last frame's. */
function fittedScores(graph: Graph, frame: Frame): { keyScores: Value; fineScores: Value } {
  const sizes = [KEY_MOMENTS, FINE_MOMENTS].map(elementCount);
  const [keyPart, finePart] = graph.input('summary', [sizes[0] + sizes[1]]).split(0, sizes);
  const given = keyPart.reshape(...KEY_MOMENTS);
  const keyFits = solve(concat([given, given.add(graph.input('running', KEY_MOMENTS))], 0), KEY_DAMPING);
  const fineFits = [
    solve(finePart.reshape(...FINE_MOMENTS), FINE_DAMPING),
    graph.input('fineFit', [1, FINE_CHANNELS + 1]),
  ];
  return {
    keyScores: score(keyFits, frame.key.permute(1, 0)).reshape(2, -1, 1),
    fineScores: score(concat(fineFits, 0), flat(frame.fine)).reshape(...frame.fine.shape.with(1, 2)),
  };
}

/** Reads the matches, the object's `values` and `summary` from memory, and its state. */
export function readCues(graph: Graph, head: Weights, frame: Frame, grid: Size): { cues: Value; fineCues: Value } {
  const patches = grid.width * grid.height;
  const values = graph.input('values', [ANY, VALUE_CHANNELS]).permute(1, 0);
  const previous = graph.input('value', [patches, VALUE_CHANNELS]).permute(1, 0);
  const presence = graph.input('presence', [1, 1]);
  const matches = (source: MatchSource, table: Value, count: number): Matches => ({
    similarity: graph.input(`${source}Similarity`, [patches, count]),
    values: table.gather(1, graph.input(`${source}Index`, [patches, count], source === 'last' ? 'int64' : 'int32')),
  });
  const given = matches('given', values, TOP_K);
  const last = matches('last', previous, TOP_K);
  const remembered = matches('remembered', values, ANY);
  const everything = {
    similarity: concat([remembered.similarity, last.similarity], 1),
    values: concat([remembered.values, last.values], 2),
  };

  // Tells look-alikes apart: a match should lie where it lay in relation to the object.
  const [lastCells, offset] = previous.reshape(VALUE_CHANNELS, patches, 1).split(0, [4, 2]);
  const moved = given.values.slice(0, 4).sub(offset).square().sum(0).reshape(patches, TOP_K);
  const misplaced = moved.div(moved.add(1)).mul(presence.mul(Math.exp(head.get('layout').data[0])));
  const placed = { ...given, similarity: given.similarity.sub(misplaced) };

  const sharpness = head.get('sharpness').data.map(Math.exp);
  const reads = [given, everything, last, placed].map((read, index) => summarise(read, sharpness[index]));
  // It falls at a cut.
  const continuity = last.similarity.max(1).mean(0).mul(4).sub(3);
  const { keyScores, fineScores } = fittedScores(graph, frame);
  const nearness = presence.div(offset.square().sum(0).add(1));
  const uniform = [presence, continuity].map((number) => number.expand(1, patches, 1));
  const cues = concat([...reads, lastCells.mul(2).sub(1), nearness, ...uniform, keyScores], 0);
  const quarters = concat(
    reads.slice(1).map((read) => read.slice(0, 0, 4)),
    0,
  ).reshape(...mapShape(12, grid));
  return {
    cues: cues.reshape(...mapShape(cues.shape[0], grid)),
    fineCues: concat([fineScores, quarters.pixelShuffle(2).resize(frame.fine)], 1),
  };
}
