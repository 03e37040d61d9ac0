/** The background or layer that a request names, as pixels. */
import { InputError } from '../../base/errors.ts';
import { type NamedBlob, toInputFile } from '../../base/files.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import { blurBehind, plainImage } from '../../masks/backdrops.ts';
import type { Matte, RgbaImage, Rgb } from '../../masks/types.ts';
import { createContext, readPixels } from '../../media/canvas.ts';
import { decodeBitmap } from '../../media/image.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { Background, ExportRequest } from '../exporting/contract.ts';

/** What lies behind the matte on this frame, at the frame's size. */
export type Backdrop = (image: RgbaImage, matte: Matte) => RgbaImage;

/** Throws InputError if the background cannot be used. */
export async function openBackdrop(background: Background, store: ProjectStore): Promise<Backdrop> {
  if (background === 'blur') return blurBehind;
  if (background === 'layer') {
    const blob = await store.layer();
    if (!blob) throw new InputError('The project has no picture for a background. Choose one first.');
    return pictureBackdrop({ path: store.project.layer?.name ?? 'The layer', blob });
  }
  if (typeof background === 'string') {
    const colour = parseColour(background);
    return (image) => plainImage(image, colour);
  }
  const file = fileOf(background, 'The background');
  if (file) return pictureBackdrop(file);
  throw new InputError('A background is a colour, “blur”, or the file of a picture.');
}

/** The picture of the view `layered`, or else the project's: stretched to the frame, with its transparency. */
export async function openLayer(given: ExportRequest['layer'], store: ProjectStore, size: Size): Promise<RgbaImage> {
  const file = fileOf(given ?? (await store.layer()), 'The layer');
  if (!file) throw new InputError('The view layered needs a layer: the file of a picture to put behind the objects.');
  const picture = await decodeBitmap(toInputFile(file));
  const context = createContext(size);
  context.drawImage(picture, 0, 0, size.width, size.height);
  picture.close();
  return readPixels(context);
}

function fileOf(picture: Blob | NamedBlob | undefined, unnamed: string): NamedBlob | undefined {
  if (picture instanceof Blob) return { path: picture instanceof File ? picture.name : unnamed, blob: picture };
  return picture?.blob instanceof Blob ? picture : undefined;
}

/** Any CSS colour that is opaque. The # of six hexadecimal digits may be left out, since shells take it for a comment. */
function parseColour(text: string): Rgb {
  const context = createContext({ width: 1, height: 1 });
  // A canvas ignores a colour that it does not know, and so keeps this one.
  context.fillStyle = 'transparent';
  context.fillStyle = /^[\da-f]{6}$/i.test(text) ? `#${text}` : text;
  context.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = readPixels(context).data;
  if (alpha === 255) return [red, green, blue];
  throw new InputError(
    `The background “${text}” is not an opaque colour such as blue or #00b140, nor “blur”, nor the file of a picture.`,
  );
}

/** The picture covers the frame and keeps its shape. What is transparent in it is black. */
async function pictureBackdrop(file: NamedBlob): Promise<Backdrop> {
  const picture = await decodeBitmap(toInputFile(file));
  function cover(size: Size): RgbaImage {
    const scale = Math.max(size.width / picture.width, size.height / picture.height);
    const [width, height] = [picture.width * scale, picture.height * scale];
    const context = createContext(size);
    context.fillRect(0, 0, size.width, size.height);
    context.drawImage(picture, (size.width - width) / 2, (size.height - height) / 2, width, height);
    return readPixels(context);
  }
  let last: RgbaImage | undefined;
  return (image) => (last && sameSize(last, image) ? last : (last = cover(image)));
}
