/** How files store numbers, under safetensors' names. All are little-endian. */
export interface StoredType {
  bytes: number;
  /** `buffer` holds just the elements. */
  toFloats(buffer: ArrayBuffer): Float32Array;
}

let halves: Float32Array | undefined;

function halfValue(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return exponent ? sign * (1 + fraction) * 2 ** (exponent - 15) : sign * fraction * 2 ** -14;
}

function fromHalves(buffer: ArrayBuffer): Float32Array {
  const values = (halves ??= Float32Array.from({ length: 65536 }, (_, bits) => halfValue(bits)));
  const stored = new Uint16Array(buffer);
  const floats = new Float32Array(stored.length);
  for (let i = 0; i < stored.length; i++) floats[i] = values[stored[i]];
  return floats;
}

function fromBrainFloats(buffer: ArrayBuffer): Float32Array {
  return new Float32Array(new Uint32Array(new Uint16Array(buffer)).map((bits) => bits << 16).buffer);
}

export const STORED_TYPES: ReadonlyMap<string, StoredType> = new Map<string, StoredType>([
  ['F64', { bytes: 8, toFloats: (buffer) => new Float32Array(new Float64Array(buffer)) }],
  ['F32', { bytes: 4, toFloats: (buffer) => new Float32Array(buffer) }],
  ['F16', { bytes: 2, toFloats: fromHalves }],
  ['BF16', { bytes: 2, toFloats: fromBrainFloats }],
  ['I64', { bytes: 8, toFloats: (buffer) => Float32Array.from(new BigInt64Array(buffer), Number) }],
  ['I32', { bytes: 4, toFloats: (buffer) => new Float32Array(new Int32Array(buffer)) }],
  ['I8', { bytes: 1, toFloats: (buffer) => new Float32Array(new Int8Array(buffer)) }],
  ['U8', { bytes: 1, toFloats: (buffer) => new Float32Array(new Uint8Array(buffer)) }],
  ['BOOL', { bytes: 1, toFloats: (buffer) => new Float32Array(new Uint8Array(buffer)) }],
]);
