import type { FormatDescription } from '../contract.ts';

export function isForTraining({ purposes = ['training'] }: FormatDescription): boolean {
  return purposes.includes('training');
}

/** Bare frames and backups are of use before anything is marked. */
export function needsMasks({ purposes, looksLike }: FormatDescription): boolean {
  return looksLike !== 'frame' && !purposes?.includes('backup');
}
