import {
  BlobReader,
  BlobWriter,
  configure,
  type FileEntry,
  Reader,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { InputError, messageOf } from '../../base/errors.ts';
import { extensionOf, type InputFile, isSystemFile, stemOf } from '../../base/files.ts';
import { DEFLATE_RATIO } from '../../masks/png-decode.ts';

// We are in a worker already, and the browser's own streams do the inflating.
configure({ useWebWorkers: false });

const STORED = 0;
const MEBIBYTE = 2 ** 20;
/** An entry over this size must be one that hardly compresses, as video does. */
const LARGE_ENTRY = 512 * MEBIBYTE;
const LARGE_ENTRY_RATIO = 20;
/** A stored entry over this size is used in place, without the pass that would verify its checksum. */
const SLICED_ENTRY = 16 * MEBIBYTE;

/** Reads slice by slice, and never through `blob.stream()` (see `streamOfBlob`). */
export class SliceReader extends BlobReader {
  override createReadable = Reader.prototype.createReadable;
}

/** Replaces each `.zip` by its files, in a folder named after it, and drops what operating systems leave about. */
export async function expandZips(files: InputFile[]): Promise<InputFile[]> {
  const expanded: InputFile[][] = [];
  for (const file of files.filter(({ path }) => !isSystemFile(path))) {
    if (extensionOf(file.path) === 'zip') {
      const folder = file.path.slice(0, file.path.lastIndexOf('/') + 1) + stemOf(file.path);
      expanded.push((await readZip(file)).map((entry) => ({ ...entry, path: `${folder}/${entry.path}` })));
    } else {
      expanded.push([file]);
    }
  }
  return expanded.flat();
}

/** Reads only the zip's directory. Each file is unpacked when asked for. */
export async function readZip(file: InputFile): Promise<InputFile[]> {
  const zip = await file.blob();
  const entries = await new ZipReader(new SliceReader(zip)).getEntries().catch((cause: unknown) => {
    throw new InputError(`${file.path} is not a zip file, or is damaged or cut short (${messageOf(cause)}).`, {
      cause,
    });
  });
  const files: InputFile[] = [];
  let packedBytes = 0;
  for (const entry of entries) {
    // Some Windows tools write backslashes.
    const path = entry.filename.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
    if (entry.directory || path.endsWith('/') || isSystemFile(path)) continue;
    const name = `${path} in ${file.path}`;
    if (entry.encrypted) throw new InputError(`${name} needs a password. Unpack the zip first.`);
    packedBytes += entry.compressedSize;
    if (packedBytes > zip.size || isImplausible(entry)) {
      const megabytes = Math.ceil(entry.uncompressedSize / 1e6);
      throw new InputError(`${name} claims a size that this zip cannot sensibly hold: ${megabytes} MB unpacked.`);
    }
    files.push({ path, size: entry.uncompressedSize, blob: () => unpack(zip, entry, name) });
  }
  return files;
}

function isImplausible({ compressionMethod, compressedSize, uncompressedSize }: FileEntry): boolean {
  if (compressionMethod === STORED) return uncompressedSize !== compressedSize;
  return uncompressedSize > compressedSize * (uncompressedSize > LARGE_ENTRY ? LARGE_ENTRY_RATIO : DEFLATE_RATIO);
}

async function unpack(zip: Blob, entry: FileEntry, name: string): Promise<Blob> {
  try {
    if (entry.compressionMethod !== STORED || entry.compressedSize < SLICED_ENTRY) {
      return await entry.getData(new BlobWriter(), { checkCrc32: true });
    }
    const header = new DataView(await zip.slice(entry.offset, entry.offset + 30).arrayBuffer());
    const start = entry.offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
    return zip.slice(start, start + entry.compressedSize);
  } catch (cause) {
    throw new InputError(`${name} cannot be unpacked (${messageOf(cause)}).`, { cause });
  }
}
