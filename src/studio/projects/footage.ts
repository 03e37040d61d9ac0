import { InputError } from '../../base/errors.ts';
import { baseName, type InputFile } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { ClipLayout } from '../../formats/contract.ts';
import type { Footage, FootageInfo, FootageLook, FrameReader } from '../../media/contract.ts';
import type { ClipRecord } from '../../workspace/records.ts';

/** A project's footage, with the files that it came from. Masks outlive footage, so it may be missing. */
export class StudioFootage {
  readonly info: FootageInfo;
  readonly files: InputFile[];
  readonly #footage: Footage | undefined;
  readonly #readers = new Map<string, FrameReader>();
  #plane: FootageLook['plane'];

  constructor(source: { footage: Footage; files: InputFile[] } | { missing: ClipRecord }) {
    const isMissing = 'missing' in source;
    this.#footage = isMissing ? undefined : source.footage;
    this.files = isMissing ? [] : source.files;
    this.info = isMissing ? { ...source.missing, decoder: 'images', notes: [] } : source.footage.info;
  }

  get isMissing(): boolean {
    return !this.#footage;
  }

  get footage(): Footage {
    if (this.#footage) return this.#footage;
    throw new InputError(`The footage “${this.info.name}” is not in this browser. Choose it again to carry on.`);
  }

  get record(): ClipRecord {
    const { kind, name, width, height, frameCount, frameNames, timestamps, duration, hasSound } = this.info;
    return { kind, name, width, height, frameCount, frameNames, timestamps, duration, hasSound };
  }

  get layout(): ClipLayout {
    const { kind, name, width, height, frameCount, frameNames, timestamps, storedSize, mixedSizes } = this.info;
    const named = kind === 'frames' && this.files.length === frameCount;
    const fileNames = named ? this.files.map(({ path }) => baseName(path)) : undefined;
    return {
      name,
      width,
      height,
      frameNames,
      fileNames,
      timestamps,
      storedSize,
      mixedSizes,
      sizeOf: this.#footage?.sizeOf,
      planes: this.info.planes && { ...this.info.planes, choice: this.#plane },
    };
  }

  /** Refuses what the footage does not have. */
  checkLook({ levels, plane = {} }: FootageLook): void {
    const { name, depth, planes } = this.info;
    if (levels && !depth) throw new InputError(`Levels are for footage deeper than 8 bits, and “${name}” is not.`);
    for (const axis of ['slice', 'channel'] as const) {
      const chosen = plane[axis];
      const count = planes?.[`${axis}s`] ?? 1;
      if (chosen !== undefined && count === 1) throw new InputError(`“${name}” has no ${axis}s to choose from.`);
      if (typeof chosen === 'number' && chosen >= count) {
        throw new InputError(`“${name}” has no ${axis} ${chosen}: its ${axis}s are 0 to ${count - 1}.`);
      }
    }
  }

  /** What the footage does not have is passed over. */
  setLook({ levels, plane }: FootageLook): void {
    this.#plane = plane;
    this.#footage?.choosePlane?.(plane);
    this.#footage?.stretch?.set(levels);
  }

  /** One for each purpose, made when first asked for, so that they do not make each other seek. */
  reader(purpose: 'view' | 'thumbnails' | 'matting' | 'engine'): FrameReader {
    if (!this.#readers.has(purpose)) this.#readers.set(purpose, this.footage.reader());
    return this.#readers.get(purpose)!;
  }

  /** For small pictures of many frames: see `Footage.coarseReader`. Every call must give the same size. */
  coarseReader(size: Size): FrameReader {
    const { footage } = this;
    if (!this.#readers.has('coarse')) this.#readers.set('coarse', footage.coarseReader?.(size) ?? footage.reader());
    return this.#readers.get('coarse')!;
  }

  close(): void {
    for (const reader of this.#readers.values()) reader.close();
    this.#footage?.close();
  }
}
