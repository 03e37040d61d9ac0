/** The two layouts that `torch.save` has written: a zip since PyTorch 1.6, and a run of pickles before. */
import { type FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { SliceReader } from '../../formats/files/zip.ts';
import { ByteReader, TRUNCATED, FileFault } from './byte-reader.ts';
import { damaged, unpickle } from './pickle.ts';
import { TorchHooks, type TorchStorage } from './torch-objects.ts';

export interface TorchContainer {
  /** What was saved. Its tensors hold no numbers yet. */
  root: unknown;
  read(storage: TorchStorage): Promise<ArrayBuffer>;
}

/** The pickles list names and shapes only: about 100 kB for the largest published network. */
const LARGEST_INDEX = 8 * 2 ** 20;

async function unzip(entry: FileEntry): Promise<ArrayBuffer> {
  try {
    // PyTorch can be told to leave the checksums at zero.
    return await entry.arrayBuffer({ checkCrc32: Boolean(entry.crc32), useWebWorkers: false });
  } catch {
    throw damaged(`the bytes of ${entry.filename} are not those that were saved. Download it again`);
  }
}

async function listZip(blob: Blob): Promise<Map<string, FileEntry>> {
  try {
    const entries = await new ZipReader(new SliceReader(blob)).getEntries();
    return new Map(entries.flatMap((entry) => (entry.directory ? [] : [[entry.filename, entry]])));
  } catch {
    // The directory is the last thing in a zip.
    throw new FileFault(TRUNCATED);
  }
}

export async function openZipContainer(blob: Blob): Promise<TorchContainer> {
  const entries = await listZip(blob);
  const index = [...entries.values()].find(({ filename }) => /^[^/]*\/data\.pkl$/.test(filename));
  if (!index) throw new FileFault('is a zip, but no PyTorch checkpoint. If there is one inside, unpack it first');
  if (index.uncompressedSize > LARGEST_INDEX) throw damaged('its index is too large for a list of weights');
  const folder = index.filename.slice(0, -'data.pkl'.length);
  if (entries.has(`${folder}constants.pkl`)) throw new FileFault('is a TorchScript program, not a file of weights');
  return {
    root: unpickle(new ByteReader(new Uint8Array(await unzip(index))), new TorchHooks()),
    async read({ key, byteLength }) {
      const entry = entries.get(`${folder}data/${key}`);
      if (!entry) throw new FileFault(`is incomplete: it lacks the numbers of storage ${key}`);
      const bytes = entry.uncompressedSize === byteLength ? await unzip(entry) : undefined;
      if (bytes?.byteLength !== byteLength) throw damaged(`storage ${key} has the wrong length`);
      return bytes;
    },
  };
}

const LEGACY_MAGIC = 0x1950a86a20f9469cfc6cn;
/** Each storage is preceded by its number of elements. */
const COUNT_SIZE = 8;

export async function openLegacyContainer(blob: Blob): Promise<TorchContainer> {
  const input = new ByteReader(new Uint8Array(await blob.slice(0, LARGEST_INDEX).arrayBuffer()));
  const hooks = new TorchHooks();
  if (unpickle(input, hooks) !== LEGACY_MAGIC) throw new FileFault('is a Python pickle, but no PyTorch checkpoint');
  const [, system, root, keys] = Array.from({ length: 4 }, () => unpickle(input, hooks));
  if (system instanceof Map && system.get('little_endian') === false) {
    throw new FileFault('was saved on a big-endian machine');
  }
  if (!Array.isArray(keys)) throw damaged('it does not list its storages');

  const starts = new Map<TorchStorage, number>();
  let end = input.position;
  for (const key of keys) {
    const storage = hooks.storages.get(key);
    if (!storage) throw damaged('it lists a storage that no tensor uses');
    starts.set(storage, end);
    end += COUNT_SIZE + storage.byteLength;
  }
  if (end > blob.size) throw new FileFault(TRUNCATED);

  return {
    root,
    async read(storage) {
      const start = starts.get(storage);
      if (start === undefined) throw new FileFault(`is incomplete: it lacks the numbers of storage ${storage.key}`);
      const count = new ByteReader(new Uint8Array(await blob.slice(start, start + COUNT_SIZE).arrayBuffer()));
      if (count.unsigned(COUNT_SIZE) !== storage.length) throw damaged(`storage ${storage.key} has the wrong length`);
      return blob.slice(start + COUNT_SIZE, start + COUNT_SIZE + storage.byteLength).arrayBuffer();
    },
  };
}
