/** The picture in an EXR, as opposed to its other layers. */
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { groupBy } from '../files/names.ts';
import { listSome } from '../reading/wording.ts';
import type { Raster } from '../tiff/contract.ts';
import { type Exr, type ExrChannel, openExr } from './open-exr.ts';

/** What renderers call the layer with the finished picture. */
const MAIN_LAYER = /(^|\.)(|rgba?|combined|beauty|composite|finalimage)$/i;
const COLOURS = [/^r(ed)?$/i, /^g(reen)?$/i, /^b(lue)?$/i];
export const ALPHA = /^a(lpha)?$/i;

/** The red, green and blue of the main layer, or else its one grey, with its alpha if it has one. */
export function pictureChannels({ channels }: Exr, path: string): { colour: ExrChannel[]; alpha?: ExrChannel } {
  const layers = [...groupBy(channels, ({ layer }) => layer)];
  layers.sort(([a], [b]) => Number(MAIN_LAYER.test(b)) - Number(MAIN_LAYER.test(a)));
  for (const [, own] of layers) {
    const find = (pattern: RegExp) => own.find(({ name }) => pattern.test(name));
    const colour = COLOURS.flatMap((pattern) => find(pattern) ?? []);
    const grey = find(/^y$/i);
    if (colour.length === 3 || grey) return { colour: colour.length === 3 ? colour : [grey!], alpha: find(ALPHA) };
  }
  if (channels.length === 1) return { colour: channels };
  const names = listSome(channels.map(({ stored }) => stored.name));
  throw new InputError(`${path} holds no picture: it has neither R, G and B nor Y among its channels (${names}).`);
}

/** Interleaved. What the file does not store is 0. */
export async function readChannels(exr: Exr, wanted: ExrChannel[]): Promise<Raster> {
  const channels = wanted.length;
  const values = new Float32Array(exr.size.width * exr.size.height * channels);
  await exr.read(wanted, (channel, pixel, value) => (values[pixel * channels + channel] = value));
  return { ...exr.size, channels, values };
}

/** Its colours are premultiplied, so without alpha they lie over black. A lone channel may be a measure, and not light. */
export async function readExrFrame(file: InputFile): Promise<Raster> {
  const exr = await openExr(file);
  const { colour } = pictureChannels(exr, file.path);
  return { ...(await readChannels(exr, colour)), linear: colour.length === 3 };
}
