/** Rounds each row of a matrix to whole steps from −127 to 127. */
export function roundRows(matrix: Float32Array, rows: number): { rounded: Int8Array; steps: Float64Array } {
  const rounded = new Int8Array(matrix.length);
  const steps = new Float64Array(rows);
  const columns = matrix.length / rows;
  for (let row = 0; row < rows; row++) {
    const [start, end] = [row * columns, (row + 1) * columns];
    let most = 1e-12;
    for (let at = start; at < end; at++) most = Math.max(most, Math.abs(matrix[at]));
    const step = most / 127;
    for (let at = start; at < end; at++) rounded[at] = Math.round(matrix[at] / step);
    steps[row] = step;
  }
  return { rounded, steps };
}
