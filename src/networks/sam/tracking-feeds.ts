/** The inputs of `trackingProgram`, for one object or a batch. */
import type { Box } from '../../base/geometry.ts';
import type { Feeds, Runtime } from '../../runtime/contract.ts';
import { OBJECTS_FEED } from '../../runtime/program.ts';
import type { HostTensor, TensorScope } from '../../runtime/tensor.ts';
import { int64 } from '../graph/graph.ts';
import { column } from '../graph/matrix.ts';
import { paddedSides, paddingBias, type Sides } from './batches.ts';
import { type ImageEmbedding, type MemoryBank, MOST_RECENT_FRAMES } from './contract.ts';
import { MEMORY_WIDTH, WIDTH } from './layers.ts';
import { MASKS, OUTPUT_TOKENS, TRACKING_TOKENS } from './mask-decoder.ts';
import type { TokenHeads } from './token-heads.ts';
import { placesOf } from './token-order.ts';

/** A pointer enters memory as so many rows. */
const POINTER_ROWS = WIDTH / MEMORY_WIDTH;

export interface TrackingRequest {
  embedding: ImageEmbedding;
  roi: Box;
  bank: MemoryBank;
}

/** → its queries, and its keys in memory. */
export function trackingSides({ roi, bank: { references, recent, pointers } }: TrackingRequest): Sides {
  const tokens = [...references, ...recent].reduce((sum, { values }) => sum + values.shape[0], 0);
  return [roi.width * roi.height, tokens + POINTER_ROWS * pointers.length];
}

function stacked(parts: Float32Array[], rows: number): HostTensor<Float32Array> {
  const data = new Float32Array(rows * MEMORY_WIDTH);
  parts.reduce((at, part) => (data.set(part, at), at + part.length), 0);
  return { data, shape: [rows, MEMORY_WIDTH] };
}

interface Parts {
  runtime: Runtime;
  heads: TokenHeads;
  /** The side of the picture, in tokens. */
  across: number;
  /** It owns the tensors among the feeds. */
  scope: TensorScope;
}

/** The requests share their embedding. */
export function trackingFeeds(requests: TrackingRequest[], { runtime, heads, across, scope }: Parts): Feeds {
  const sides = requests.map(trackingSides);
  const [queries, keys] = paddedSides(sides);
  const places = new Int32Array(requests.length * queries);
  const memoryPlaces = new Int32Array(requests.length * keys).fill(across ** 2);
  const memoryTimes = new Int32Array(requests.length * keys);
  const distances = [...new Set(requests.flatMap(({ bank }) => bank.pointers.map(({ distance }) => distance)))];

  const memory = requests.flatMap(({ roi, bank: { references, recent, pointers } }, object) => {
    places.set(placesOf(roi, across), object * queries);
    const frames = [...references, ...recent];
    let at = object * keys;
    frames.forEach((frame, index) => {
      const age = index < references.length ? MOST_RECENT_FRAMES : index - references.length;
      memoryPlaces.set(placesOf(frame.roi, across), at);
      memoryTimes.fill(age, at, (at += frame.values.shape[0]));
    });
    const rest = stacked(
      pointers.map(({ pointer }) => pointer),
      (object + 1) * keys - at,
    );
    for (const { distance } of pointers) {
      memoryTimes.fill(MOST_RECENT_FRAMES + 1 + distances.indexOf(distance), at, (at += POINTER_ROWS));
    }
    return [...frames.map(({ values }) => values), scope.own(runtime.tensor(rest.data, rest.shape))];
  });

  const times = [heads.ages, ...distances.map((distance) => heads.time(distance))];
  const feeds = {
    ...requests[0].embedding,
    places: column(places),
    memory: scope.own(runtime.concat(memory)),
    memoryPlaces: column(memoryPlaces),
    memoryTimes: column(memoryTimes),
    times: stacked(times, MOST_RECENT_FRAMES + 1 + distances.length),
  };
  if (requests.length === 1) return feeds;
  const ownQueries = sides.map(([count]) => count);
  const ownKeys = sides.map(([, count]) => count);
  return {
    ...feeds,
    [OBJECTS_FEED]: int64([requests.length, -1]),
    prompts: column(requests.flatMap(() => [...Array(TRACKING_TOKENS).keys()])),
    maskTokens: column(
      requests.flatMap((_, object) =>
        Array.from({ length: MASKS }, (_, mask) => object * TRACKING_TOKENS + OUTPUT_TOKENS.firstMask + mask),
      ),
    ),
    roiBias: paddingBias(ownQueries, 1, queries),
    tokenBias: paddingBias(ownQueries, TRACKING_TOKENS, queries),
    memoryBias: paddingBias(ownKeys, 1, keys),
  };
}
