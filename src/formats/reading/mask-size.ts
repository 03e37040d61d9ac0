import { InputError } from '../../base/errors.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import { listSome, sizeText } from './wording.ts';

/** How far two shapes may differ and count as one, as a log of the ratio of their aspects. */
const SHAPE_TOLERANCE = 0.02;

function shapeDifference(a: Size, b: Size): number {
  return Math.abs(Math.log((a.width * b.height) / (a.height * b.width)));
}

/** Collects the sizes of imported masks, to say what was resized. */
export class SizeCheck {
  readonly #clip: Size & { storedSize?: Size };
  readonly #others = new Map<string, { size: Size; names: Set<string> }>();

  constructor(clip: Size & { storedSize?: Size }) {
    this.#clip = clip;
  }

  /** Refuses a mask that lies on its side: nothing tells which way to turn it. */
  add(name: string, { width, height }: Size): void {
    const size = { width, height };
    if (sameSize(size, this.#clip)) return;
    const turned = shapeDifference({ width: height, height: width }, this.#clip);
    if (turned < SHAPE_TOLERANCE && shapeDifference(size, this.#clip) > SHAPE_TOLERANCE) {
      throw new InputError(
        `${name} is ${sizeText(size)} but the frames are ${sizeText(this.#clip)}: its width and height are swapped. ` +
          "It was probably drawn without the footage's rotation. Rotate it to match the frames as they are shown.",
      );
    }
    const entry = this.#others.get(sizeText(size)) ?? { size, names: new Set() };
    this.#others.set(sizeText(size), entry);
    entry.names.add(name);
  }

  notes(): string[] {
    const others = [...this.#others.values()];
    if (others.length === 0) return [];
    const shapes = [this.#clip, this.#clip.storedSize ?? this.#clip];
    const stretched = others.some(({ size }) =>
      shapes.every((shape) => shapeDifference(size, shape) > SHAPE_TOLERANCE),
    );
    const names = listSome(others.flatMap(({ names }) => [...names]));
    const change = `from ${listSome([...this.#others.keys()])} to ${sizeText(this.#clip)}`;
    return [stretched ? `Stretched ${change}, which is another shape: ${names}.` : `Resized ${change}: ${names}.`];
  }
}
