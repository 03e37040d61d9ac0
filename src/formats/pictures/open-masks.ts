/** Opens each file of masks by its content, to learn how many pictures it holds. */
import { type InputFile, stemOf } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { isPng } from '../../masks/png-decode.ts';
import type { ClipLayout, ImportOptions, MovingPicture } from '../contract.ts';
import { isExr } from '../exr/header.ts';
import { openArrayMasks } from '../numpy/masks.ts';
import { isNpy } from '../numpy/npy.ts';
import { clipNamePattern, namesAnObject, restOf, withoutNoise } from '../reading/name-numbers.ts';
import { isTiff } from '../tiff/contract.ts';
import { decodeMaskBytes, decodeMaskPicture } from './decode.ts';
import { interpret, looksGrey } from './interpret.ts';
import { openStackMasks } from './stack-masks.ts';
import type { MaskFile, MaskPicture } from './types.ts';

/** A mask is read at least twice, and the round trip to its file costs more than its decoding. So small ones are kept. */
const HEAD_BYTES = 2 ** 16;
const KEPT_BYTES = 2 ** 26;
/** Files whose heads are asked for together. */
const BATCH = 32;
const NAMES_A_FRAME = /\d{4}|0\d\d|(?<![a-z])(frame|t)[-_ ]?\d/;
const HALF_OPAQUE = 128;

export async function openMaskFiles(
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
): Promise<MaskFile[]> {
  const opened: MaskFile[] = [];
  let room = KEPT_BYTES;
  for (let first = 0; first < files.length; first += BATCH) {
    job.advance('Looking at the files', first, files.length);
    const batch = files.slice(first, first + BATCH);
    // Large files in a zip are unpacked whole, so they go one at a time.
    const heads = await Promise.all(batch.map((file) => (file.size <= HEAD_BYTES ? headOf(file) : undefined)));
    for (const [i, file] of batch.entries()) {
      const head = heads[i] ?? (await headOf(file));
      const many = isPlainPicture(head) ? undefined : await openByContent(job, file, head, files.length, clip, options);
      const isKept = !many && head.length === file.size && (room -= head.length) >= 0;
      opened.push(many ?? still(file, isKept ? head : undefined));
    }
  }
  return opened;
}

function still(file: InputFile, bytes?: Uint8Array<ArrayBuffer>): MaskFile {
  return { count: 1, picture: () => (bytes ? decodeMaskBytes(bytes, file.path) : decodeMaskPicture(file)) };
}

/** All of a small file. */
async function headOf(file: InputFile): Promise<Uint8Array<ArrayBuffer>> {
  if (file.bytes) return file.bytes();
  const blob = await file.blob();
  return new Uint8Array(await (blob.size > HEAD_BYTES ? blob.slice(0, HEAD_BYTES) : blob).arrayBuffer());
}

/** A PNG whose pixels begin before any chunk of animation. */
function isPlainPicture(head: Uint8Array): boolean {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  for (let at = 8; isPng(head) && at + 8 <= head.length; at += 12 + view.getUint32(at)) {
    const type = String.fromCharCode(...head.subarray(at + 4, at + 8));
    if (type === 'IDAT' || type === 'acTL') return type === 'IDAT';
  }
  return false;
}

/** Undefined for a picture that `decodeMaskPicture` reads. `among` is the number of files. */
async function openByContent(
  job: Job,
  file: InputFile,
  head: Uint8Array,
  among: number,
  clip: ClipLayout,
  options: ImportOptions,
): Promise<MaskFile | undefined> {
  const name = withoutNoise(stemOf(file.path)).replace(clipNamePattern(clip.name), ' ');
  const isOfFrames = (length: number): boolean => length === clip.frameNames.length;
  const isNumbered = among > 1 && /\d/.test(name) && !namesAnObject(restOf(name));
  if (isNpy(head)) {
    return openArrayMasks(file, clip, (length) => !NAMES_A_FRAME.test(name) && (isOfFrames(length) || !isNumbered));
  }
  if (isTiff(head)) {
    const isOneFrame = isNumbered && NAMES_A_FRAME.test(name);
    return openStackMasks(job, file, clip, (length) => !isOneFrame || (isOfFrames(length) && among !== length));
  }
  if (isExr(head)) return (await import('../exr/masks.ts')).openExrMasks(file);
  const moving = await options.openMoving?.(job, file);
  return moving && movingMasks(moving, options);
}

async function movingMasks(moving: MovingPicture, { masksAre }: ImportOptions): Promise<MaskFile> {
  const { count, timestamps, lossy } = moving;
  const hasAlpha = moving.hasAlpha && masksAre !== 'labels';
  let usesAlpha = false;
  for (const index of hasAlpha ? new Set([0, count >> 1, count - 1]) : []) {
    usesAlpha ||= isPartlyClear((await moving.picture(index)).data);
  }
  async function picture(index: number): Promise<MaskPicture> {
    const { width, height, data } = await moving.picture(index);
    if (usesAlpha || (hasAlpha && isPartlyClear(data))) {
      const values = new Uint8Array(width * height);
      for (let i = 0; i < values.length; i++) if (data[4 * i + 3] >= HALF_OPAQUE) values[i] = 255;
      return { kind: 'grey', width, height, values };
    }
    const values = new Uint8Array(data.buffer, data.byteOffset, data.length);
    const found: MaskPicture = { kind: 'colour', width, height, values, lossy };
    // Compression leaves no exact greys, so a grey video is far more often a matte than labels.
    return !masksAre && lossy && looksGrey(found) ? interpret(found, 'matte') : found;
  }
  return { count, timestamps, picture, notes: usesAlpha ? ['What is at least half opaque is the object.'] : [] };
}

function isPartlyClear(rgba: Uint8ClampedArray): boolean {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] < HALF_OPAQUE) return true;
  return false;
}
