/** Safetensors: the header's length in 8 bytes, the header as JSON, then the tensors' bytes. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { elementCount } from '../../runtime/tensor.ts';
import { STORED_TYPES } from './element-types.ts';
import { type StoredTensor, Weights } from './weights.ts';

const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const Entry = v.object({ dtype: v.string(), shape: v.array(Count), data_offsets: v.tuple([Count, Count]) });
const Header = v.pipe(v.string(), v.parseJson(), v.record(v.string(), v.unknown()));

export function readSafetensors(source: string, bytes: Uint8Array): Weights {
  const refuse = (cause: string): InputError => new InputError(`${source} ${cause}.`);
  if (bytes.length < 10 || bytes[8] !== '{'.charCodeAt(0)) throw refuse('is not a safetensors file');
  const start = 8 + Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
  if (start > bytes.length) throw refuse('is truncated: it ends within its header');
  const header = v.safeParse(Header, new TextDecoder().decode(bytes.subarray(8, start)));
  if (!header.success) throw refuse('is damaged: its header is not JSON');

  const tensors = new Map<string, StoredTensor>();
  for (const [name, entry] of Object.entries(header.output)) {
    if (name === '__metadata__') continue;
    if (!v.is(Entry, entry)) throw refuse(`is damaged: the entry for "${name}" is malformed`);
    const [begin, end] = entry.data_offsets.map((offset) => start + offset);
    const type = STORED_TYPES.get(entry.dtype);
    if (!type) throw refuse(`stores "${name}" as ${entry.dtype}, which cannot be read`);
    if (end > bytes.length) throw refuse(`is truncated: "${name}" ends at byte ${end} of ${bytes.length}`);
    if (end - begin !== elementCount(entry.shape) * type.bytes)
      throw refuse(`is damaged: "${name}" has the wrong length`);
    tensors.set(name, {
      shape: entry.shape,
      load: () => type.toFloats(new Uint8Array(bytes.subarray(begin, end)).buffer),
    });
  }
  return new Weights(source, tensors);
}
