import type { MaskState } from '../../../masks/types.ts';
import type { Unfinished } from '../../../studio/contract.ts';
import type { CommandId } from '../shortcuts.ts';
import type { Tool } from '../state/toolbox.svelte.ts';

interface Situation {
  tool: Tool;
  counts: Record<MaskState, number>;
  /** A single picture, with nothing to propagate to. */
  still: boolean;
  run: 'idle' | 'running' | 'paused';
  touchUp: boolean;
  /** Whether every object has masks on every frame. */
  complete: boolean;
  /** An object that is unfinished, and that a run would pass over, if nothing else is left to track. */
  stuck?: { name: string; obstacle: Unfinished['obstacle'] };
  /** How many shots wait for an answer, counted for each object. */
  unanswered?: number;
  /** How many problems are open, and whether every mask is approved. */
  problems?: number;
  approved?: boolean;
}

interface NextStep {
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
  points: 'Outline points need a mask first. Choose the click tool, or the brush.',
  hair: 'The hair brush needs a mask first. Choose the click tool, or the brush.',
  pan: 'Choose the click tool, or the brush.',
};

/** What a newcomer should do now. */
export function nextStep(situation: Situation): NextStep {
  const { tool, counts, still, run, touchUp, complete, stuck, unanswered } = situation;
  if (run === 'running')
    return { title: 'Tracking.', text: 'You can scrub and edit meanwhile, or pause.', command: 'propagate' };
  if (Object.values(counts).every((count) => count === 0)) return { title: 'Mark an object.', text: HOW_TO_MARK[tool] };
  if (tool === 'hair')
    return { title: 'Brush over hair or fur.', text: 'Matting looks further there, on every frame.' };
  if (touchUp)
    return {
      title: 'Touching up.',
      text: 'Changes stay on their frame, and teach the tracker nothing.',
      command: 'touchUp',
    };
  if (still) return { title: 'Refine the mask.', text: 'When it fits, export it.', command: 'export' };
  if (run === 'paused')
    return { title: 'Paused.', text: 'Correct this frame if need be, then resume.', command: 'propagate' };
  if (complete && counts.stale === 0) return nextCheck(situation);
  if (counts.reference + counts.edited === 0) {
    return { title: 'Choose a reference.', text: 'Save a frame whose masks are right.', command: 'saveReference' };
  }
  if (stuck?.obstacle === 'locked') {
    return { title: `${stuck.name} is locked.`, text: 'Unlock it to finish tracking it.', command: 'lockObject' };
  }
  if (stuck) {
    return {
      title: `${stuck.name} has no reference.`,
      text: 'Save one of its masks that is right.',
      command: 'saveReference',
    };
  }
  if (unanswered) {
    return {
      title: 'Tracking stops at cuts.',
      text: 'Go to the next unanswered shot, and say whether the object is there.',
      command: 'nextQuestion',
    };
  }
  if (counts.stale > 0) {
    return { title: 'Propagate again.', text: 'Your change then reaches the other frames.', command: 'propagate' };
  }
  return { title: 'Does the mask fit?', text: 'Then propagate it to every frame.', command: 'propagate' };
}

function nextCheck({ problems, approved }: Situation): NextStep {
  if (problems) {
    return { title: 'Check the result.', text: 'Go to each problem, and mend or approve it.', command: 'nextProblem' };
  }
  if (approved) return { title: 'Signed off.', text: 'Every mask is approved. Export them.', command: 'export' };
  return {
    title: 'Check the result.',
    text: 'Look over each object’s close-ups, and approve them.',
    command: 'closeUps',
  };
}
