import { InputError } from '../base/errors.ts';
import type { Size } from '../base/geometry.ts';
import { LIMITS } from '../base/limits.ts';

export function checkFrameSize(name: string, { width, height }: Size): void {
  if (!(width >= 1 && height >= 1)) throw new InputError(`${name} is damaged: its picture has no size.`);
  if (Math.max(width, height) > LIMITS.side || width * height > LIMITS.pixels) {
    throw new InputError(
      `${name} is too large: it is ${width}×${height}, and the limit is ${LIMITS.side} pixels a side ` +
        `and ${Math.floor(LIMITS.pixels / 1e6)} megapixels. Scale it down first.`,
    );
  }
}
