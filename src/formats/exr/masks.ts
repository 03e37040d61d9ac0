/** An EXR as masks: a layer of alpha for each object, or else one picture. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { cropMask } from '../../masks/cropped.ts';
import { groupBy, parseObjectFolder } from '../files/names.ts';
import { fromRaster } from '../pictures/from-raster.ts';
import type { ObjectLayer, Layers, MaskFile, MaskPicture } from '../pictures/types.ts';
import { ALPHA, pictureChannels, readChannels } from './frame.ts';
import { OBJECTS_ATTRIBUTE } from './header.ts';
import { type Exr, type ExrChannel, openExr } from './open-exr.ts';

/** So many pixels of layers are held at once. */
const BATCH_PIXELS = 2 ** 28;
const MATTE_WORD = /mat+e|mask|alpha|roto/i;

const byte = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(255));
const ObjectsSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.record(
    v.string(),
    v.object({
      id: v.number(),
      name: v.string(),
      colour: v.tuple([byte, byte, byte]),
      category: v.optional(v.string()),
      parent: v.optional(v.number()),
    }),
  ),
);

export async function openExrMasks(file: InputFile): Promise<MaskFile> {
  const exr = await openExr(file);
  if ([...exr.texts.keys()].some((name) => name.startsWith('cryptomatte/'))) {
    throw new InputError(`${file.path} is a Cryptomatte, which is not supported. Save each matte as a layer of alpha.`);
  }
  // It is opened again for each reading, since a file from a zip would otherwise stay unpacked.
  if (matteChannels(exr).size > 0) return { count: 1, layers: async () => readLayers(await openExr(file)) };
  return { count: 1, picture: async () => readPicture(await openExr(file), file.path) };
}

/** By name: the layers that hold nothing but alpha or are called mattes, and the channels that are called so. */
function matteChannels({ channels }: Exr): Map<string, ExrChannel> {
  const mattes = new Map<string, ExrChannel>();
  for (const [layer, own] of groupBy(channels, (channel) => channel.layer)) {
    const alpha = own.find(({ name }) => ALPHA.test(name));
    const named = own.filter(({ name }) => !/^([rgbyz]|red|green|blue)$/i.test(name) && !ALPHA.test(name));
    if (!layer) for (const channel of named) if (MATTE_WORD.test(channel.name)) mattes.set(channel.name, channel);
    if (!layer || !(MATTE_WORD.test(layer) || (alpha && own.length === 1))) continue;
    if (named.length > 0) for (const channel of named) mattes.set(channel.stored.name, channel);
    else mattes.set(layer, alpha ?? own[0]);
  }
  return mattes;
}

async function readLayers(exr: Exr): Promise<Layers> {
  const { size } = exr;
  const pixels = size.width * size.height;
  const parsed = v.safeParse(ObjectsSchema, exr.texts.get(OBJECTS_ATTRIBUTE));
  const described = new Map(parsed.success ? Object.entries(parsed.output) : []);
  const mattes = [...matteChannels(exr)];
  const layers: ObjectLayer[] = [];
  while (mattes.length > 0) {
    const batch = mattes.splice(0, Math.floor(BATCH_PIXELS / pixels));
    const marked: (Uint8Array | undefined)[] = batch.map(() => undefined);
    const channels = batch.map(([, channel]) => channel);
    await exr.read(channels, (i, pixel, value) => {
      if (value >= 0.5) (marked[i] ??= new Uint8Array(pixels))[pixel] = 255;
    });
    batch.forEach(([key], i) => {
      const data = marked[i];
      const object = described.get(key) ?? parseObjectFolder(key) ?? { name: key };
      layers.push({ key, object, mask: data && cropMask({ ...size, data }) });
    });
  }
  return { ...size, layers };
}

/** By its alpha, unless that is the same throughout: programs write one whether it was used or not. */
async function readPicture(exr: Exr, path: string): Promise<MaskPicture> {
  const { colour, alpha } = pictureChannels(exr, path);
  if (alpha) {
    const opacity = await readChannels(exr, [alpha]);
    const values = Uint8Array.from(opacity.values, (value) => (value >= 0.5 ? 255 : 0));
    if (values.includes(0) && values.includes(255)) return { ...exr.size, kind: 'grey', values };
  }
  const raster = await readChannels(exr, colour);
  const { values, channels } = raster;
  if (channels === 1 || values.some((value, i) => value !== values[i - (i % 3)])) return fromRaster(raster, path);
  return fromRaster({ ...raster, channels: 1, values: values.filter((_, i) => i % 3 === 0) }, path);
}
