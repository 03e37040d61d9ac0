import type { ClipState } from '../../studio/collections/contract.ts';

export const STATES: Record<ClipState, { label: string; tip: string; colour: string }> = {
  untouched: { label: 'Untouched', tip: 'No masks yet', colour: 'var(--line-strong)' },
  marked: { label: 'Marked', tip: 'Has frames left to track', colour: 'var(--accent-text)' },
  tracked: { label: 'Tracked', tip: 'Has masks on every frame', colour: '#3d9be9' },
  doubtful: {
    label: 'Doubtful',
    tip: 'Tracked, with frames that deserve a look or shots to answer',
    colour: 'var(--warning)',
  },
  done: { label: 'Done', tip: 'You marked it as done', colour: 'var(--success)' },
};
