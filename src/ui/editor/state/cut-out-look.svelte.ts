import { DEFAULT_REDACTION, type Redacted, type Redaction } from '../../../masks/types.ts';
import { DEFAULT_BACKGROUND } from '../../../studio/exporting/contract.ts';
import type { StoredSettings } from './stored-settings.svelte.ts';

export type BackgroundKind = 'none' | 'colour' | 'blur' | 'layer';

/**
 * How objects are cut out or hidden. It is stored with the project, and the canvas and the Export dialog share it,
 * so that what is seen is what is written.
 */
export class CutOutLook {
  readonly #settings: StoredSettings;
  /** For going back to a colour from another kind of background. */
  #lastColour = $state(DEFAULT_BACKGROUND);

  constructor(settings: StoredSettings) {
    this.#settings = settings;
  }

  get matting(): boolean {
    return this.#settings.now.matting ?? true;
  }

  set matting(matting: boolean) {
    this.#settings.change({ matting });
  }

  get redaction(): Redaction {
    return this.#settings.now.redaction ?? DEFAULT_REDACTION;
  }

  set redaction(redaction: Redaction) {
    this.#settings.change({ redaction });
  }

  get redact(): Redacted {
    return this.#settings.now.redact ?? 'whole';
  }

  set redact(redact: Redacted) {
    this.#settings.change({ redact });
  }

  /** As the studio takes it. Undefined for transparency. */
  get background(): string | undefined {
    return this.#settings.now.background;
  }

  get kind(): BackgroundKind {
    const { background = 'none' } = this;
    return background === 'none' || background === 'blur' || background === 'layer' ? background : 'colour';
  }

  set kind(kind: BackgroundKind) {
    this.#lastColour = this.colour;
    this.#settings.change({ background: kind === 'none' ? undefined : kind === 'colour' ? this.colour : kind });
  }

  get colour(): string {
    return this.kind === 'colour' ? this.background! : this.#lastColour;
  }

  set colour(background: string) {
    this.#settings.change({ background });
  }
}
