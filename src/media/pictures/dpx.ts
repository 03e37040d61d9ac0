/** A DPX picture, through ffmpeg, which knows its many packings. */
import { InputError } from '../../base/errors.ts';
import type { Raster } from '../../formats/tiff/contract.ts';
import { INPUT, OUTPUT } from '../ffmpeg/protocol.ts';
import { run } from '../ffmpeg/run.ts';
import { checkFrameSize } from '../limits.ts';
import { dpxSize } from './dpx-header.ts';

const ARGUMENTS = `-v error -f image2 -c:v dpx -i ${INPUT} -frames:v 1 -pix_fmt rgb48le -f rawvideo ${OUTPUT}`;

/** The picture's code values, widened to 16 bits. Logarithmic ones stay so. */
export async function readDpx(path: string, file: Blob): Promise<Raster> {
  const size = await dpxSize(file);
  if (size) checkFrameSize(path, size);
  const pixels = size ? size.width * size.height : Infinity;
  // DPX is not compressed, and a pixel has a byte at least.
  if (size && pixels <= file.size) {
    for await (const output of run({ program: 'ffmpeg', args: ARGUMENTS.split(' '), file, pieceBytes: 6 * pixels })) {
      if (output.kind === 'piece' && output.bytes.length === 6 * pixels)
        return { ...size, channels: 3, values: new Uint16Array(output.bytes.buffer) };
    }
  }
  throw new InputError(`${path} is damaged or cut off, or is a kind of DPX that ffmpeg does not read.`);
}
