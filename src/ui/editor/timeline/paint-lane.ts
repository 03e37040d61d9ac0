import type { FrameRange } from '../../../base/geometry.ts';
import { MARK } from '../../state/mask-index.ts';
import type { Context, Tokens } from './painting.ts';
import type { LaneRun } from './runs.ts';

interface LaneLook {
  /** The lane's middle. */
  y: number;
  colour: string;
  tokens: Tokens;
  xOf(position: number): number;
}

const BAR = 8;
/** Symbols nearer than this would be a smear. */
const SYMBOL_SPACING = 9;
const BY_HAND = MARK.reference | MARK.edited | MARK.absent | MARK.touched;

export function paintLane(context: Context, runs: LaneRun[], look: LaneLook): void {
  for (const run of runs) paintBar(context, run, look);
  let previous = -Infinity;
  for (const { start, end, marks } of runs.filter((run) => run.marks & BY_HAND)) {
    const stride = Math.ceil(SYMBOL_SPACING / (look.xOf(1) - look.xOf(0)));
    // A mended range is one piece of work, so only its ends are marked.
    const isRange = (marks & BY_HAND) === MARK.touched;
    for (let frame = start; frame < end; frame += isRange ? Math.max(stride, end - 1 - start) : stride) {
      const x = look.xOf(frame + 0.5);
      if (x - previous < SYMBOL_SPACING / 3) continue;
      paintSymbol(context, x, marks, look);
      previous = x;
    }
  }
}

function paintBar(context: Context, { start, end, marks }: LaneRun, { y, colour, tokens, xOf }: LaneLook): void {
  const left = Math.round(xOf(start));
  const width = Math.max(1, Math.round(xOf(end)) - left);
  context.fillStyle = colour;
  if (marks & MARK.stale) {
    context.globalAlpha = 0.22;
    context.fillRect(left, y - BAR / 2, width, BAR);
    context.globalAlpha = 0.6;
    for (let x = Math.ceil(left / 5) * 5; x < left + width; x += 5) context.fillRect(x, y - BAR / 2, 1, BAR);
    context.globalAlpha = 1;
  } else if (marks & (MARK.predicted | MARK.reference | MARK.edited) || (marks & MARK.touched && !(marks & MARK.empty)))
    context.fillRect(left, y - BAR / 2, width, BAR);
  else if (marks & MARK.unanswered) {
    for (let x = Math.ceil(left / 6) * 6; x < left + width; x += 6) context.fillRect(x, y - 1, 2, 2);
  } else context.fillRect(left, y - 1, width, 2);

  if (marks & MARK.approved) {
    context.fillStyle = tokens.success;
    context.fillRect(left, y - BAR / 2 - 5, Math.max(2, width), 3);
  }
}

/** A line under the bar, from a triangle where it begins. */
export function paintProblem(context: Context, { first, last }: FrameRange, { y, tokens, xOf }: LaneLook): void {
  const x = xOf(first + 0.5);
  const bottom = y + BAR / 2 + 6;
  context.fillStyle = tokens.warning;
  context.fillRect(xOf(first), bottom - 3, xOf(last + 1) - xOf(first), 3);
  context.beginPath();
  context.moveTo(x, bottom - 11);
  context.lineTo(x + 6, bottom);
  context.lineTo(x - 6, bottom);
  context.closePath();
  context.strokeStyle = tokens.surface;
  context.lineWidth = 2;
  context.stroke();
  context.fill();
}

/** A line over the bar, where approval would go. */
export function paintChange(context: Context, { first, last }: FrameRange, { y, tokens, xOf }: LaneLook): void {
  context.fillStyle = tokens['accent-text'];
  context.fillRect(xOf(first), y - BAR / 2 - 5, Math.max(2, xOf(last + 1) - xOf(first)), 3);
}

/** A diamond for a reference, a dot for an edit, a hollow diamond for absence, a hollow dot for a touch-up. */
function paintSymbol(context: Context, x: number, marks: number, { y, tokens }: LaneLook): void {
  const hollow = !(marks & (MARK.reference | MARK.edited));
  const reach = hollow ? 5 : 7;
  context.beginPath();
  if (marks & MARK.reference || (hollow && marks & MARK.absent)) {
    context.moveTo(x, y - reach);
    context.lineTo(x + reach, y);
    context.lineTo(x, y + reach);
    context.lineTo(x - reach, y);
    context.closePath();
  } else context.arc(x, y, hollow ? 4 : 5.5, 0, 2 * Math.PI);
  context.fillStyle = hollow ? tokens.surface : tokens.text;
  context.strokeStyle = hollow ? tokens.text : tokens.surface;
  context.lineWidth = 1.5;
  context.fill();
  context.stroke();
}

/** A pin that points down at a suggested frame. */
export function paintSuggestion(context: Context, x: number, bottom: number, tokens: Tokens): void {
  context.beginPath();
  context.arc(x, bottom - 9, 5, Math.PI * 0.8, Math.PI * 0.2);
  context.lineTo(x, bottom);
  context.fillStyle = tokens['accent-text'];
  context.fill();
}
