export const MENDING_SHORTCUTS = {
  fillHoles: { label: 'Fill holes', keys: ['F'] },
  removeSpecks: { label: 'Remove specks', keys: ['Shift+F'] },
  clearMask: { label: 'Clear the mask on this frame', keys: ['Delete', 'Backspace'] },
  markAbsent: { label: 'Mark absent on this frame', keys: ['A'] },
};
