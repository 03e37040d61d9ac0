import type { MaskState } from '../../../masks/types.ts';
import type { CommandId } from '../shortcuts.ts';
import type { Tool } from '../state/toolbox.svelte.ts';

export interface Situation {
  tool: Tool;
  counts: Record<MaskState, number>;
  /** A single picture, with nothing to propagate to. */
  still: boolean;
  run: 'idle' | 'running' | 'paused';
  /** Whether every frame has masks. */
  complete: boolean;
}

export interface NextStep {
  title: string;
  text: string;
  /** Whose key is shown. */
  command?: CommandId;
}

const HOW_TO_MARK: Record<Tool, string> = {
  click: 'Click on it. Remove, or a right-click, takes away what does not belong.',
  box: 'Drag a box around it.',
  scribble: 'Scribble across it. The right button marks background.',
  brush: 'Paint over it. The right button erases.',
  eraser: 'Choose the brush to paint, or the click tool.',
  polygon: 'Click its corners, then the first corner again.',
  hair: 'The hair brush needs a mask first. Choose the click tool, or the brush.',
  pan: 'Choose the click tool, or the brush.',
};

/** What a newcomer should do now. */
export function nextStep({ tool, counts, still, run, complete }: Situation): NextStep {
  if (run === 'running')
    return { title: 'Tracking.', text: 'You can scrub and edit meanwhile, or pause.', command: 'propagate' };
  if (Object.values(counts).every((count) => count === 0)) return { title: 'Mark an object.', text: HOW_TO_MARK[tool] };
  if (tool === 'hair')
    return { title: 'Brush over hair or fur.', text: 'Matting looks further there, on every frame.' };
  if (still) return { title: 'Refine the mask.', text: 'When it fits, export it.', command: 'export' };
  if (run === 'paused')
    return { title: 'Paused.', text: 'Correct this frame if need be, then resume.', command: 'propagate' };
  if (counts.reference + counts.edited === 0) {
    return { title: 'Choose a reference.', text: 'Save a frame whose masks are right.', command: 'saveReference' };
  }
  if (counts.stale > 0) {
    return { title: 'Propagate again.', text: 'Your change then reaches the other frames.', command: 'propagate' };
  }
  if (!complete)
    return { title: 'Does the mask fit?', text: 'Then propagate it to every frame.', command: 'propagate' };
  return { title: 'Check the result.', text: 'Play it, correct any frame that is off, then export.', command: 'play' };
}
