/** Cosine similarity over the channels from `start` up to `end`. */
export function cosine(a: Float32Array, b: Float32Array, start = 0, end = a.length): number {
  let [ab, aa, bb] = [0, 0, 0];
  for (let i = start; i < end; i++) {
    ab += a[i] * b[i];
    aa += a[i] * a[i];
    bb += b[i] * b[i];
  }
  return ab / (Math.sqrt(aa * bb) + 1e-12);
}
