export const MENDING_SHORTCUTS = {
  mendMenu: { label: 'Mend without tracking', keys: ['Shift+M'] },
  swapObjects: { label: 'Swap with another object', keys: ['Shift+W'] },
  interpolate: { label: 'Interpolate the range, or the gap here', keys: ['Shift+I'] },
  shrink: { label: 'Shrink by a pixel', keys: ['{'] },
  grow: { label: 'Grow by a pixel', keys: ['}'] },
  fillHoles: { label: 'Fill holes', keys: ['F'] },
  removeSpecks: { label: 'Remove specks', keys: ['Shift+F'] },
  markAbsent: { label: 'Mark absent on this frame or range', keys: ['A'] },
  clearMask: { label: 'Clear the mask on this frame or range', keys: ['Delete'] },
  removeCorner: { label: 'Remove a polygon’s last corner, or else clear', keys: ['Backspace'] },
};
