import { InputError } from '../base/errors.ts';
import type { InputFile } from '../base/files.ts';
import { readImageSize } from './image-header.ts';
import { checkFrameSize } from './limits.ts';

/** Upright by its EXIF tag, in sRGB. The caller closes it. */
export async function decodeBitmap(file: InputFile): Promise<ImageBitmap> {
  const blob = await file.blob();
  if (blob.size === 0) throw new InputError(`${file.path} is empty.`);
  const claimed = await readImageSize(blob);
  if (claimed) checkFrameSize(file.path, claimed);
  const bitmap = await createImageBitmap(blob, { imageOrientation: 'from-image' }).catch((cause: unknown) => {
    const reason = claimed ? 'is damaged or cut off' : 'is not a JPEG, PNG, WebP or BMP picture';
    throw new InputError(`${file.path} ${reason}.`, { cause });
  });
  checkFrameSize(file.path, bitmap);
  return bitmap;
}
