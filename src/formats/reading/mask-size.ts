import { InputError } from '../../base/errors.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import type { ClipLayout } from '../contract.ts';
import { listSome, sizeText } from './wording.ts';

/** How far two shapes may differ and count as one, as a log of the ratio of their aspects. */
const SHAPE_TOLERANCE = 0.02;

function shapeDifference(a: Size, b: Size): number {
  return Math.abs(Math.log((a.width * b.height) / (a.height * b.width)));
}

/** One side that fits exactly, and one that does not, is the mark of bars or a crop. A codec may add one pixel. */
function hasBars(mask: Size, frame: Size): boolean {
  const [across, down] = [Math.abs(mask.width - frame.width), Math.abs(mask.height - frame.height)];
  return Math.min(across, down) === 0 && Math.max(across, down) > 1;
}

/** Scaling rounds each side to whole pixels, which changes the shape of a small mask by more than the tolerance. */
function isScaledCopy(mask: Size, frame: Size): boolean {
  const tolerance = Math.max(SHAPE_TOLERANCE, 1 / Math.min(mask.width, mask.height, frame.width, frame.height));
  return shapeDifference(mask, frame) <= tolerance && !hasBars(mask, frame);
}

type Clip = Pick<ClipLayout, 'width' | 'height' | 'storedSize' | 'mixedSizes'>;

/** Whether a mask can be resized to the frames. Frames of several sizes are stretched as their masks are. */
export function hasShapeOf(mask: Size, clip: Clip): boolean {
  return Boolean(clip.mixedSizes) || isScaledCopy(mask, clip) || isScaledCopy(mask, clip.storedSize ?? clip);
}

/** Collects the sizes of imported masks, to say what was resized. */
export class SizeCheck {
  readonly #clip: Clip;
  readonly #sizes = new Set<string>();
  readonly #names = new Set<string>();

  constructor(clip: Clip) {
    this.#clip = clip;
  }

  /** Refuses a mask of another shape: nothing tells which way to turn it, or whether it was padded or squeezed. */
  add(name: string, { width, height }: Size): void {
    const size = { width, height };
    if (sameSize(size, this.#clip)) return;
    if (!hasShapeOf(size, this.#clip)) {
      const advice = isScaledCopy({ width: height, height: width }, this.#clip)
        ? "its width and height are swapped. It was probably drawn without the footage's rotation. " +
          'Rotate it to match the frames as they are shown.'
        : `that is another shape. If a model padded it with bars ${this.#whereBarsAre(size)}, cut them off. ` +
          `If it shows the whole frame, squeezed, resize it to ${sizeText(this.#clip)}.`;
      throw new InputError(`${name} is ${sizeText(size)} but the frames are ${sizeText(this.#clip)}: ${advice}`);
    }
    this.#sizes.add(sizeText(size));
    this.#names.add(name);
  }

  notes(): string[] {
    if (this.#names.size === 0) return [];
    return [`Resized from ${listSome([...this.#sizes])} to ${sizeText(this.#clip)}: ${listSome([...this.#names])}.`];
  }

  #whereBarsAre({ width, height }: Size): string {
    return width * this.#clip.height < height * this.#clip.width ? 'above or below' : 'at the sides';
  }
}
