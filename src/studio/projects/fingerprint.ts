import type { InputFile } from '../../base/files.ts';
import { sameSize } from '../../base/geometry.ts';
import { crc32 } from '../../masks/crc32.ts';
import type { ClipRecord } from '../../workspace/records.ts';

const SAMPLED_FILES = 4;
const SAMPLED_SLICES = 8;
const SLICE_BYTES = 2 ** 18;

/**
 * Tells footage from other footage of its size and length, whatever the files are called. It is made of samples of
 * their bytes, so that it is quick at any length. `files` are in frame order. It is stored, so its form is fixed.
 */
export async function fingerprintOf(files: InputFile[]): Promise<string | undefined> {
  if (files.length === 0) return undefined;
  const parts = spread(files.length, SAMPLED_FILES).map(async (index) => {
    const blob = await files[index].blob();
    const slices = spread(Math.ceil(blob.size / SLICE_BYTES), SAMPLED_SLICES).map((slice) =>
      blob.slice(slice * SLICE_BYTES, (slice + 1) * SLICE_BYTES).arrayBuffer(),
    );
    const checksum = (await Promise.all(slices)).reduce((sum, slice) => crc32(new Uint8Array(slice), sum), 0);
    return `${blob.size}:${checksum}`;
  });
  return [files.length, ...(await Promise.all(parts))].join(' ');
}

/** At most `most` indices below `count`, evenly from the first to the last. */
function spread(count: number, most: number): number[] {
  const taken = Math.min(count, most);
  return Array.from({ length: taken }, (_, step) => Math.round((step * (count - 1)) / Math.max(1, taken - 1)));
}

/** Why masks that were made for `wanted` cannot lie on `given`, if they cannot. `path` names the given footage. */
export function misfitOf(path: string, given: ClipRecord, wanted: ClipRecord): string | undefined {
  if (sameSize(given, wanted) && given.frameCount === wanted.frameCount) return undefined;
  const [has, needs] = [given, wanted].map((one) => `${one.frameCount} frames of ${one.width}×${one.height}`);
  return `${path} has ${has}, but the masks are for “${wanted.name}”, with ${needs}.`;
}

/**
 * A warning, if footage of the right size and length has another fingerprint. A record from before fingerprints has
 * none, and cannot tell.
 */
export async function doubtOf(files: InputFile[], wanted: ClipRecord): Promise<string | undefined> {
  if (wanted.fingerprint === undefined || wanted.fingerprint === (await fingerprintOf(files))) return undefined;
  return `${files[0].path} has the size and length of “${wanted.name}”, but is not the footage that the masks were made on.`;
}
