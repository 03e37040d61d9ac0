import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';

export function checkFrameCount(name: string, count: number): void {
  if (count > LIMITS.frames) {
    throw new InputError(`${name} is too long: the limit is ${LIMITS.frames} frames. Cut it into parts first.`);
  }
}
