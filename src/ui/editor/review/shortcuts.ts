export const REVIEW_SHORTCUTS = {
  approve: { label: 'Approve the object on this frame or range, or not', keys: ['Shift+A'] },
  nextDoubtful: { label: 'Next doubtful frame', keys: ['D'] },
  previousDoubtful: { label: 'Previous doubtful frame', keys: ['Shift+D'] },
};
