import type { FormatDescription } from '../contract.ts';

export function isForTraining({ purposes = ['training'] }: FormatDescription): boolean {
  return purposes.includes('training');
}

/** Bare frames and backups are of use before anything is marked. */
export function needsMasks({ purposes, looksLike }: FormatDescription): boolean {
  return looksLike !== 'frame' && !purposes?.includes('backup');
}

/** In labels an empty frame says that nothing is there. Sequences of pictures, such as mattes, must have no gaps. */
export function isLabelFormat(format: FormatDescription): boolean {
  return isForTraining(format) && !format.looksLike;
}
