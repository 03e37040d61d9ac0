import type { ViewMode } from '../../masks/types.ts';
import type { FootageInfo } from '../../media/contract.ts';
import type { ExportFormat, ExportRequest } from '../../studio/contract.ts';

export interface LookChoices {
  view: ViewMode;
  frameRate?: number;
  sound: boolean;
}

/** A video keeps its own timing. */
export function takesFrameRate(format: ExportFormat, footage: Pick<FootageInfo, 'decoder'>): boolean {
  return (format.isVideo ?? format.hasTimes) === true && footage.decoder === 'images';
}

/** Those of the choices that apply to the format. */
export function lookRequest(format: ExportFormat, { view, frameRate, sound }: LookChoices): ExportRequest {
  return {
    ...(format.usesView && { view }),
    ...((format.isVideo ?? format.hasTimes) && { frameRate }),
    ...(format.hasSound && { mute: !sound }),
  };
}
