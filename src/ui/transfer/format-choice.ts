import type { Purpose } from '../../formats/contract.ts';
import type { ViewMode } from '../../masks/types.ts';
import type { ExportFormat } from '../../studio/contract.ts';

/** The usual format for each purpose. */
const USUAL: Record<Purpose, string> = {
  training: 'masks',
  editing: 'cutouts',
  sharing: 'composite-video',
  backup: 'project',
};

/** Of a long list, only these show at first. */
const WELL_KNOWN = ['masks', 'coco', 'yolo', 'cvat'];
const LONGEST_LIST = 6;

export function shortList(formats: ExportFormat[]): ExportFormat[] {
  return formats.length > LONGEST_LIST ? formats.filter(({ id }) => WELL_KNOWN.includes(id)) : formats;
}

/** The usual one comes first. */
export function formatsFor(formats: ExportFormat[], purpose: Purpose): ExportFormat[] {
  const rank = ({ id }: ExportFormat) => Number(id !== USUAL[purpose]);
  return formats.filter(({ purposes }) => purposes.includes(purpose)).sort((a, b) => rank(a) - rank(b));
}

/** The dialog opens on what the canvas shows. */
export function firstChoice(mode: ViewMode, hasBackground: boolean): { purpose: Purpose; format: string } {
  if (mode === 'privacy') return { purpose: 'sharing', format: 'redacted-video' };
  if (mode === 'popup' || mode === 'layered') return { purpose: 'sharing', format: 'overlay-video' };
  if (mode === 'matte') return { purpose: 'editing', format: 'soft' };
  const purpose = mode !== 'cutout' ? 'training' : hasBackground ? 'sharing' : 'editing';
  return { purpose, format: USUAL[purpose] };
}
