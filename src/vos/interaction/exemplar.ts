/**
 * Finds the things in a picture that look like one example, as PerSAM does: each place whose embedding is like the
 * example's mean gets a click, and the mask is kept if it is like the example too.
 */
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { cosine } from '../../base/vectors.ts';
import { mapPlane, resizePlane } from '../../masks/resample.ts';
import type { Matte, Plane } from '../../masks/types.ts';
import type { ClickView } from '../../networks/contract.ts';

/**
 * Cosines with the example's mean embedding: of a token that is clicked, and of a mask that is kept. Ants have 0.9, other
 * people in `crowd` 0.77 and more, and its signs and shelves up to 0.66.
 */
const LEAST_LIKENESS = { token: 0.45, mask: 0.7 };
/** A look-alike may be so many times larger or smaller, in area. */
const SIZE_FACTOR = 5;
const LEAST_IOU = 0.6;
/** A mask with more than this share on things that are known is one of those. */
const MOST_TAKEN = 0.3;
/** Each costs a run of the mask decoder. */
const MOST_CLICKS = 100;

type Embedding = Plane & { channels: number };

interface LookAlike {
  /** Over the whole picture. */
  logits: Plane;
  likeness: number;
}

const sumOf = ({ data }: Plane): number => data.reduce((sum, value) => sum + value, 0);

/** How much of each cell of a grid a matte covers, from 0 to 1. */
const sharesOf = (matte: Matte, grid: Size): Plane =>
  mapPlane(resizePlane(matte, grid, 'area'), (level) => level / 255);

function meanOf({ data, channels }: Embedding, weights: Float32Array): Float32Array {
  const mean = new Float32Array(channels);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  weights.forEach((weight, token) => {
    for (let c = 0; weight > 0 && c < channels; c++) mean[c] += (weight / total) * data[token * channels + c];
  });
  return mean;
}

/** What all tokens have in common says nothing of likeness. */
function centred(embedding: Embedding): Embedding {
  const mean = meanOf(embedding, new Float32Array(embedding.width * embedding.height).fill(1));
  return { ...embedding, data: embedding.data.map((value, i) => value - mean[i % embedding.channels]) };
}

/** `example` and `taken` have the picture's size. `taken` has the example too. Likest first. */
export async function lookAlikesIn(
  job: Job,
  view: Required<Pick<ClickView, 'embedding' | 'readings'>>,
  example: Matte,
  taken: Matte,
): Promise<LookAlike[]> {
  const embedding = centred(await view.embedding());
  const { width, height, channels, data } = embedding;
  const own = sharesOf(example, embedding);
  const prototype = meanOf(embedding, own.data);
  const likeness = Float32Array.from(own.data, (_, token) =>
    cosine(prototype, data.subarray(token * channels, (token + 1) * channels)),
  );
  const tokens = [...likeness.keys()].filter((token) => likeness[token] >= LEAST_LIKENESS.token);
  tokens.sort((a, b) => likeness[b] - likeness[a]);
  const spent = sharesOf(taken, embedding).data.map((share) => Number(share > 0));
  const found: LookAlike[] = [];
  let known: Plane | undefined;
  let clicks = 0;
  for (const [done, token] of tokens.entries()) {
    if (spent[token] || clicks++ >= MOST_CLICKS) continue;
    job.advance('Looking for more', done, tokens.length);
    const [x, y] = [(token % width) + 0.5, Math.floor(token / width) + 0.5];
    const at = { x: (x * example.width) / width, y: (y * example.height) / height };
    const readings = await view.readings([{ kind: 'click', at, positive: true }]);
    known ??= sharesOf(taken, readings[0].logits);
    const judged = readings.flatMap(({ logits, iou }) => {
      const mask = mapPlane(logits, (logit) => Number(logit > 0));
      const shares = resizePlane(mask, embedding, 'area');
      const growth = Math.abs(Math.log(sumOf(shares) / sumOf(own)));
      if (iou < LEAST_IOU || growth > Math.log(SIZE_FACTOR)) return [];
      const overlap = mask.data.reduce((sum, on, i) => sum + on * known!.data[i], 0) / sumOf(mask);
      const alike = cosine(prototype, meanOf(embedding, shares.data));
      return { logits, mask, shares, overlap, likeness: alike, worth: alike * iou * Math.exp(-growth / 2) };
    });
    const [best] = judged.sort((a, b) => b.worth - a.worth);
    if (!best) continue;
    best.shares.data.forEach((share, i) => share > 0 && (spent[i] = 1));
    if (best.overlap > MOST_TAKEN || best.likeness < LEAST_LIKENESS.mask) continue;
    best.mask.data.forEach((on, i) => on && (known!.data[i] = 1));
    found.push({ logits: best.logits, likeness: best.likeness });
  }
  return found.sort((a, b) => b.likeness - a.likeness);
}
