import type { Redaction } from '../../../masks/types.ts';
import { DEFAULT_BACKGROUND } from '../../../studio/exporting/contract.ts';

export type BackgroundKind = 'none' | 'colour' | 'blur' | 'layer';

/** How objects are cut out or hidden. The canvas and the Export dialog share it, so that what is seen is what is written. */
export class CutOutLook {
  matting = $state(true);
  kind = $state<BackgroundKind>('none');
  colour = $state(DEFAULT_BACKGROUND);
  redaction = $state<Redaction>('blur');

  /** As the studio takes it. Undefined for transparency. */
  get background(): string | undefined {
    if (this.kind === 'none') return undefined;
    return this.kind === 'colour' ? this.colour : this.kind;
  }
}
