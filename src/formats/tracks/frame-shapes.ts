/** The checked shapes of one frame, as its objects' masks and boxes. */
import { type Box, overlapOf, type Size, unionOf } from '../../base/geometry.ts';
import { matteOfMasks, without } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { groupBy } from '../files/names.ts';
import { coversPixels, maskOfOutline, pixelBounds } from './outlines.ts';
import type { FrameShape } from './segments.ts';

export interface Measured extends FrameShape {
  area: number;
}

export class FrameShapes {
  readonly #objects: Map<ObjectId, Measured[]>;
  readonly #holes: Measured[];
  readonly #size: Size;
  #holeMasks: (CroppedMask | undefined)[] | undefined;

  constructor(shapes: (Measured & { id: ObjectId })[], holes: Measured[], size: Size) {
    this.#objects = groupBy(shapes, ({ id }) => id);
    // Beside an outline, a box only says again where the object is.
    for (const [id, own] of this.#objects) {
      if (!own.every(isBox))
        this.#objects.set(
          id,
          own.filter((shape) => !isBox(shape)),
        );
    }
    this.#holes = holes;
    this.#size = size;
  }

  get ids(): ObjectId[] {
    return [...this.#objects.keys()];
  }

  hasPixels(id: ObjectId): boolean {
    if (this.#holes.length > 0) return this.maskOf(id) !== undefined;
    return this.#objects.get(id)!.some(({ outline }) => coversPixels(outline, this.#size));
  }

  maskOf(id: ObjectId): CroppedMask | undefined {
    const parts = this.#objects.get(id)!.flatMap((shape) => this.#painted(shape) ?? []);
    return parts.length > 0 ? joinAll(parts) : undefined;
  }

  layerOf(id: ObjectId): number {
    return this.#objects.get(id)!.reduce((highest, { layer = 0 }) => Math.max(highest, layer), -Infinity);
  }

  /** Of the objects that have nothing but boxes here, in whole pixels within the frame. */
  boxes(): Map<ObjectId, Box> {
    const boxed = [...this.#objects].filter(([id, own]) => isBox(own[0]) && this.hasPixels(id));
    return new Map(
      boxed.map(([id, own]) => [id, unionOf(own.flatMap(({ outline }) => pixelBounds(outline, this.#size) ?? []))]),
    );
  }

  #painted(shape: Measured): CroppedMask | undefined {
    this.#holeMasks ??= this.#holes.map(({ outline }) => maskOfOutline(outline, this.#size));
    let mask = maskOfOutline(shape.outline, this.#size);
    for (const [i, hole] of this.#holeMasks.entries()) {
      if (mask && hole && overlapOf(mask.box, hole.box) && liesOver(this.#holes[i], shape)) mask = without(mask, hole);
    }
    return mask;
  }
}

function isBox({ outline }: FrameShape): boolean {
  return outline.isBox === true;
}

/** On one layer, the smaller is on top. */
function liesOver({ layer = 0, area }: Measured, { layer: other = 0, area: otherArea }: Measured): boolean {
  return layer === other ? area < otherArea : layer > other;
}

function joinAll(parts: CroppedMask[]): CroppedMask {
  if (parts.length === 1) return parts[0];
  const whole = parts.map(({ box }) => box).reduce((a, b) => unionOf([a, b]));
  const within = parts.map(({ box, data }) => ({ box: { ...box, x: box.x - whole.x, y: box.y - whole.y }, data }));
  return { box: whole, data: matteOfMasks(within, whole).data };
}
