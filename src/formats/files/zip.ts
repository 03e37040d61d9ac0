import {
  BlobReader,
  BlobWriter,
  configure,
  type FileEntry,
  Reader,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { inflateSync } from 'fflate';
import { InputError, messageOf } from '../../base/errors.ts';
import { extensionOf, type InputFile, isSystemFile, stemOf } from '../../base/files.ts';
import { crc32 } from '../../masks/crc32.ts';
import { DEFLATE_RATIO } from '../../masks/png-decode.ts';
import { BlobWindows } from './blob-windows.ts';

// We are in a worker already, and the browser's own streams do the inflating.
configure({ useWebWorkers: false });

const STORED = 0;
const DEFLATED = 8;
const MEBIBYTE = 2 ** 20;
/** An entry over this size must be one that hardly compresses, as video does. */
const LARGE_ENTRY = 512 * MEBIBYTE;
const LARGE_ENTRY_RATIO = 20;
/** A stored entry over this size is used in place, without the pass that would verify its checksum. */
const SLICED_ENTRY = 16 * MEBIBYTE;
/** An entry under this size is unpacked at once: setting up zip.js's streams would take far longer. */
const SMALL_ENTRY = MEBIBYTE;
const LOCAL_HEADER_BYTES = 30;
/** What notebooks, version control and network drives keep in a folder: `.ipynb_checkpoints` has copies of its pictures. */
const HIDDEN_FOLDER = /\/(\.[^/.][^/]*|@eaDir)\//;

/** Reads slice by slice, and never through `blob.stream()` (see `streamOfBlob`). */
export class SliceReader extends BlobReader {
  override createReadable = Reader.prototype.createReadable;
}

/** Replaces each `.zip` by its files, in a folder named after it, and drops what operating systems leave about. */
export async function expandZips(files: InputFile[]): Promise<InputFile[]> {
  const expanded: InputFile[][] = [];
  for (const file of files.filter(({ path }) => !isSystemFile(path))) {
    const inside = isZip(file) ? await filesIn(file) : [file];
    // Download services zip what was zipped already.
    if (isZip(file) && inside.every(isZip)) for (const inner of inside) expanded.push(await filesIn(inner));
    else expanded.push(inside);
  }
  return expanded.flat();
}

function isZip({ path }: InputFile): boolean {
  return extensionOf(path) === 'zip';
}

async function filesIn(zip: InputFile): Promise<InputFile[]> {
  const folder = zip.path.slice(0, zip.path.lastIndexOf('/') + 1) + stemOf(zip.path);
  const visible = (await readZip(zip)).filter(({ path }) => !HIDDEN_FOLDER.test(`/${path}`));
  return visible.map((entry) => ({ ...entry, path: `${folder}/${entry.path}` }));
}

/** Reads only the zip's directory. Each file is unpacked when asked for. */
export async function readZip(file: InputFile): Promise<InputFile[]> {
  const zip = await file.blob();
  const entries = await new ZipReader(new SliceReader(zip)).getEntries().catch((cause: unknown) => {
    throw new InputError(`${file.path} is not a zip file, or is damaged or cut short (${messageOf(cause)}).`, {
      cause,
    });
  });
  const windows = new BlobWindows(zip);
  const files: InputFile[] = [];
  let packedBytes = 0;
  for (const entry of entries) {
    // Some Windows tools write backslashes.
    const path = entry.filename.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
    if (entry.directory || path.endsWith('/') || isSystemFile(path)) continue;
    const name = `${path} in ${file.path}`;
    if (entry.encrypted) throw new InputError(`${name} needs a password. Unpack the zip first.`);
    packedBytes += entry.compressedSize;
    if (packedBytes > zip.size || isImplausible(entry)) {
      const megabytes = Math.ceil(entry.uncompressedSize / 1e6);
      throw new InputError(`${name} claims a size that this zip cannot sensibly hold: ${megabytes} MB unpacked.`);
    }
    const isSmall = entry.uncompressedSize < SMALL_ENTRY && [STORED, DEFLATED].includes(entry.compressionMethod);
    const failed = (cause: unknown): never => {
      throw new InputError(`${name} cannot be unpacked (${messageOf(cause)}).`, { cause });
    };
    const bytes = isSmall ? () => unpackSmall(windows, entry).catch(failed) : undefined;
    const blob = async () => (bytes ? new Blob([await bytes()]) : unpack(windows, entry).catch(failed));
    files.push({ path, size: entry.uncompressedSize, blob, bytes });
  }
  return files;
}

function isImplausible({ compressionMethod, compressedSize, uncompressedSize }: FileEntry): boolean {
  if (compressionMethod === STORED) return uncompressedSize !== compressedSize;
  return uncompressedSize > compressedSize * (uncompressedSize > LARGE_ENTRY ? LARGE_ENTRY_RATIO : DEFLATE_RATIO);
}

async function unpack(zip: BlobWindows, entry: FileEntry): Promise<Blob> {
  if (entry.compressionMethod !== STORED || entry.compressedSize < SLICED_ENTRY) {
    return entry.getData(new BlobWriter(), { checkCrc32: true });
  }
  const start = await startOf(zip, entry);
  return zip.blob.slice(start, start + entry.compressedSize);
}

async function unpackSmall(zip: BlobWindows, entry: FileEntry): Promise<Uint8Array<ArrayBuffer>> {
  const { compressionMethod, compressedSize, uncompressedSize } = entry;
  const packed = await zip.read(await startOf(zip, entry), compressedSize);
  // Given a buffer, fflate never allocates a larger one, whatever the stream holds.
  const bytes =
    compressionMethod === STORED ? packed.slice() : inflateSync(packed, { out: new Uint8Array(uncompressedSize) });
  if (bytes.length !== uncompressedSize || crc32(bytes) !== entry.crc32) throw new Error('its checksum is wrong');
  return bytes;
}

/** Of its data, past its own header. */
async function startOf(zip: BlobWindows, { offset }: FileEntry): Promise<number> {
  const header = await zip.view(offset, LOCAL_HEADER_BYTES);
  return offset + LOCAL_HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
}
