/** Which of a request's options a format takes. One that would be ignored is refused, since it may be meant to hide something. */
import { InputError } from '../../base/errors.ts';
import { REDACTED, REDACTIONS, VIEWS, type ViewMode } from '../../masks/types.ts';
import type { ExportRequest, FormatLooks } from './contract.ts';

const FRAME_RATES = { least: 0.01, most: 1000 };

/** A layer's file is only asked whether it is there. */
type Looks = Omit<ExportRequest, 'layer'> & { layer?: unknown };

export function viewOf({ view, layer }: Looks): ViewMode {
  return view ?? (layer === undefined ? 'davis' : 'layered');
}

/** The view that the format's pictures show. */
export function lookOf(format: FormatLooks, request: Looks): FormatLooks['looksLike'] {
  return format.usesView ? viewOf(request) : format.looksLike;
}

export function takesBackground(format: FormatLooks, request: Looks): boolean {
  return format.usesView ? viewOf(request) === 'cutout' : format.usesBackground === true;
}

/** What a request leaves open is as the person chose it for the project. */
export function withStoredLooks(
  format: FormatLooks,
  request: ExportRequest,
  stored: Pick<ExportRequest, 'matting' | 'background' | 'redaction' | 'redact'>,
): ExportRequest {
  const look = lookOf(format, request);
  const hasAlpha = format.usesMatting || (format.usesView && (look === 'matte' || look === 'cutout'));
  const {
    matting = hasAlpha ? stored.matting : undefined,
    background = stored.background,
    redaction = stored.redaction,
    redact = stored.redact,
  } = request;
  return { ...request, matting, background, redaction, redact };
}

/** Throws InputError. */
export function checkFormatLooks(format: FormatLooks, request: Looks): void {
  const { view, layer, opacity, redaction, redact, background, frameRate, mute } = request;
  const refuse = (what: string, advice: string): never => {
    throw new InputError(`${what} would change nothing in this ${format.id}. ${advice}`);
  };
  if (view !== undefined && !VIEWS.includes(view)) {
    throw new InputError(`There is no view called “${view}”. Choose from ${VIEWS.join(', ')}.`);
  }
  if (redaction !== undefined && !REDACTIONS.includes(redaction)) {
    throw new InputError(`Objects are hidden by one of ${REDACTIONS.join(', ')}, not by “${redaction}”.`);
  }
  if (redact !== undefined && !REDACTED.includes(redact)) {
    throw new InputError(`“redact” is ${REDACTED.join(' or ')}, not “${redact}”.`);
  }
  if (opacity !== undefined && !isBetween(opacity, 0, 1)) {
    throw new InputError(`The opacity must be from 0 to 1, not ${opacity}.`);
  }
  if (frameRate !== undefined && !isBetween(frameRate, FRAME_RATES.least, FRAME_RATES.most)) {
    throw new InputError(`The frame rate must be from ${FRAME_RATES.least} to ${FRAME_RATES.most}, not ${frameRate}.`);
  }
  if (mute !== undefined && typeof mute !== 'boolean')
    throw new InputError(`“mute” must be true or false, not ${mute}.`);

  if ((view ?? layer) !== undefined && !format.usesView) refuse('A view or layer', 'Export overlay or overlay-video.');
  if (layer !== undefined && viewOf(request) !== 'layered') refuse('A layer', 'Choose the view layered.');
  if ((redaction ?? redact) && lookOf(format, request) !== 'privacy') refuse('Redaction', 'Export redacted-video.');
  if (background !== undefined && !takesBackground(format, request)) refuse('A background', 'Export composite-video.');
  if (frameRate !== undefined && !format.isVideo && !format.hasTimes) refuse('A frame rate', 'Export a video.');
  if (mute && format.id === 'project') refuse('Muting', 'It holds the footage as it is.');
}

function isBetween(value: unknown, least: number, most: number): boolean {
  return typeof value === 'number' && value >= least && value <= most;
}
