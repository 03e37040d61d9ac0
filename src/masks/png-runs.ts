/**
 * A zlib stream made of runs alone, with one Huffman code for all label maps. Those are mostly background, in which a
 * general compressor spends its time hashing every byte.
 */

const SHORTEST_MATCH = 3;
const LONGEST_MATCH = 258;
const END_OF_BLOCK = 256;
const LONGEST_MATCH_SYMBOL = 285;
const REPEAT_SYMBOL = 16;
const ADLER_MODULUS = 65521;
/** Rows that need more than this share of their size are no runs, and are left to a general compressor. */
const LARGEST_SHARE = 1 / 16;
/** In bytes: for the header, the ending, and the edges of a small picture. */
const SLACK = 1024;

/** In bits, for each literal and length symbol. The code is complete, as zlib demands. */
const LENGTHS = Array.from({ length: LONGEST_MATCH_SYMBOL + 1 }, (_, symbol) => {
  if (symbol === 0) return 3;
  if (symbol === LONGEST_MATCH_SYMBOL) return 1;
  return symbol <= END_OF_BLOCK ? 10 : symbol < LONGEST_MATCH_SYMBOL - 4 ? 8 : 7;
});
const CODES = codesOf(LENGTHS);
/** The code in which those lengths are themselves written, and the order in which deflate lists it. */
const HEADER_LENGTHS = [0, 3, 0, 3, 0, 0, 0, 4, 4, 0, 3, 0, 0, 0, 0, 0, 1, 0, 0];
const HEADER_CODES = codesOf(HEADER_LENGTHS);
const HEADER_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
/** The code lengths of distances. Only the first, a distance of 1, is used. */
const DISTANCE_LENGTHS = [1, 1];

/** Deflate's canonical codes, each reversed, as they are written from the highest bit. */
function codesOf(lengths: number[]): number[] {
  const codes = lengths.map(() => 0);
  for (let length = 1, next = 0; length <= 15; length++, next <<= 1) {
    for (const [symbol, own] of lengths.entries()) {
      if (own !== length) continue;
      for (let bit = 0; bit < length; bit++) codes[symbol] |= ((next >> bit) & 1) << (length - 1 - bit);
      next++;
    }
  }
  return codes;
}

class BitWriter {
  readonly bytes: Uint8Array;
  length = 0;
  #held = 0;
  #count = 0;

  constructor(room: number) {
    this.bytes = new Uint8Array(room);
  }

  /** At most 16 bits, the lowest first. Past the room, only `length` grows. */
  put(value: number, bits: number): void {
    this.#held |= value << this.#count;
    for (this.#count += bits; this.#count >= 8; this.#count -= 8, this.#held >>= 8) {
      this.bytes[this.length++] = this.#held;
    }
  }

  endByte(): void {
    this.put(0, -this.#count & 7);
  }
}

/** Undefined if the rows have too few runs for that. They must begin their buffer. */
export function deflateRuns(rows: Uint8Array): Uint8Array | undefined {
  const out = new BitWriter(SLACK + Math.ceil(rows.length * LARGEST_SHARE));
  const words = new Int32Array(rows.buffer, 0, rows.length >> 2);
  writeHeader(out);
  // Adler-32's two sums.
  let low = 1;
  let high = 0;
  for (let start = 0; start < rows.length && out.length <= out.bytes.length;) {
    const value = rows[start];
    const count = endOfRun(rows, words, start) - start;
    writeRun(out, value, count);
    high = (high + count * low + value * (((count * (count + 1)) / 2) % ADLER_MODULUS)) % ADLER_MODULUS;
    low = (low + count * value) % ADLER_MODULUS;
    start += count;
  }
  out.put(CODES[END_OF_BLOCK], LENGTHS[END_OF_BLOCK]);
  out.endByte();
  for (const byte of [high >> 8, high & 255, low >> 8, low & 255]) out.put(byte, 8);
  return out.length <= out.bytes.length ? out.bytes.subarray(0, out.length) : undefined;
}

/** A run is cut at 2^24 bytes, which keeps the checksum's products exact. */
function endOfRun(rows: Uint8Array, words: Int32Array, start: number): number {
  const value = rows[start];
  const limit = Math.min(rows.length, start + 2 ** 24);
  let end = start + 1;
  while (end < limit && end & 3 && rows[end] === value) end++;
  if ((end & 3) === 0) {
    const four = Math.imul(value, 0x01010101);
    let word = end >> 2;
    for (const last = limit >> 2; word < last && words[word] === four;) word++;
    end = word << 2;
  }
  while (end < limit && rows[end] === value) end++;
  return end;
}

function writeHeader(out: BitWriter): void {
  out.put(0x0178, 16); // zlib, with a window of 32 KiB
  out.put(0b101, 3); // the last block, with its own code
  out.put(LENGTHS.length - 257, 5);
  out.put(DISTANCE_LENGTHS.length - 1, 5);
  out.put(HEADER_ORDER.length - 4, 4);
  for (const symbol of HEADER_ORDER) out.put(HEADER_LENGTHS[symbol], 3);
  const lengths = [...LENGTHS, ...DISTANCE_LENGTHS];
  for (let at = 0; at < lengths.length;) {
    let repeats = 0;
    while (repeats < 6 && at > 0 && lengths[at + repeats] === lengths[at - 1]) repeats++;
    const symbol = repeats >= 3 ? REPEAT_SYMBOL : lengths[at];
    out.put(HEADER_CODES[symbol], HEADER_LENGTHS[symbol]);
    if (repeats >= 3) out.put(repeats - 3, 2);
    at += repeats >= 3 ? repeats : 1;
  }
}

/** The value, and then matches with the byte before. The distance's code is one 0 bit. */
function writeRun(out: BitWriter, value: number, count: number): void {
  out.put(CODES[value], LENGTHS[value]);
  let left = count - 1;
  for (; left >= LONGEST_MATCH; left -= LONGEST_MATCH) {
    out.put(CODES[LONGEST_MATCH_SYMBOL], LENGTHS[LONGEST_MATCH_SYMBOL] + 1);
  }
  if (left < SHORTEST_MATCH) {
    for (; left > 0; left--) out.put(CODES[value], LENGTHS[value]);
    return;
  }
  // Lengths have four symbols to each doubling, and extra bits within a symbol.
  const over = left - SHORTEST_MATCH;
  const extraBits = Math.max(0, 29 - Math.clz32(over));
  const symbol = END_OF_BLOCK + 1 + 4 * extraBits + (over >> extraBits);
  out.put(CODES[symbol], LENGTHS[symbol]);
  out.put(over & ((1 << extraBits) - 1), extraBits + 1);
}
