import { ATTRIBUTE_SHORTCUTS } from './attributes/shortcuts.ts';
import { MENDING_SHORTCUTS } from './mend/shortcuts.ts';
import { REVIEW_SHORTCUTS } from './review/shortcuts.ts';

/** Every command of the editor, with its keys. Tooltips, menus, the shortcut sheet and the keyboard all read this. */
export const SHORTCUT_GROUPS = {
  Tools: {
    click: { label: 'Click', keys: ['C'] },
    box: { label: 'Box', keys: ['R'] },
    scribble: { label: 'Scribble', keys: ['S'] },
    brush: { label: 'Brush', keys: ['B'] },
    eraser: { label: 'Eraser', keys: ['E'] },
    polygon: { label: 'Polygon', keys: ['G'] },
    points: { label: 'Outline points', keys: ['Shift+E'] },
    hair: { label: 'Hair brush', keys: ['W'] },
    pan: { label: 'Pan', keys: ['H'] },
    swapSign: { label: 'Switch between add and remove', keys: ['X'] },
    nextExtent: { label: 'Part, object or whole, after a first click', keys: ['Y'] },
    keepBoth: { label: 'Keep the mask that a click or box replaced', keys: ['Shift+Y'] },
    touchUp: { label: 'Touch up: changes stay on their frame', keys: ['Shift+B'] },
    smallerBrush: { label: 'Smaller brush', keys: ['['] },
    largerBrush: { label: 'Larger brush', keys: [']'] },
    finish: { label: 'Finish the polygon or clicks, or accept a proposal', keys: ['Enter'] },
    cancel: { label: 'Drop the unfinished shape, or a click that waits', keys: ['Escape'] },
  },
  Points: {
    nextPoint: { label: 'Next point', keys: ["'"] },
    previousPoint: { label: 'Previous point', keys: ['"'] },
    addPoint: { label: 'Add a point after it', keys: ['Shift+R'] },
  },
  History: {
    undo: { label: 'Undo', keys: ['Mod+Z'] },
    redo: { label: 'Redo', keys: ['Mod+Shift+Z', 'Mod+Y'] },
  },
  Objects: {
    addObject: { label: 'Add an object', keys: ['N'] },
    findMore: { label: 'Find more like this on the frame', keys: ['*'] },
    previousObject: { label: 'Previous object', keys: ['ArrowUp'] },
    nextObject: { label: 'Next object', keys: ['ArrowDown'] },
    pickObject: { label: 'The object at the pointer, or the next in view', keys: ['/'] },
    hideObject: { label: 'Hide or show', keys: ['Shift+H'] },
    lockObject: { label: 'Lock or unlock', keys: ['Shift+L'] },
    targetObject: { label: 'Target or not: kept in a cut-out, hidden in Privacy', keys: ['T'] },
  },
  Tracking: {
    propagate: { label: 'Propagate, pause or resume', keys: ['P'] },
    propagateEveryFrame: { label: 'Propagate every frame afresh', keys: ['Shift+P'] },
    propagateBackward: { label: 'Propagate backward from here', keys: [','] },
    propagateForward: { label: 'Propagate forward from here', keys: ['.'] },
    saveReference: { label: 'Save this mask as a reference', keys: ['K'] },
    removeReference: { label: 'Remove this reference', keys: ['Shift+K'] },
    suggest: { label: 'Suggest frames to annotate', keys: ['Shift+S'] },
  },
  Review: REVIEW_SHORTCUTS,
  Mending: MENDING_SHORTCUTS,
  Attributes: ATTRIBUTE_SHORTCUTS,
  Timeline: {
    play: { label: 'Play or pause', keys: ['Space'] },
    previousFrame: { label: 'Previous frame', keys: ['ArrowLeft'] },
    nextFrame: { label: 'Next frame', keys: ['ArrowRight'] },
    jumpBack: { label: 'Back 10 frames', keys: ['Shift+ArrowLeft'] },
    jumpForward: { label: 'Forward 10 frames', keys: ['Shift+ArrowRight'] },
    firstFrame: { label: 'First frame', keys: ['Home'] },
    lastFrame: { label: 'Last frame', keys: ['End'] },
    previousReference: { label: 'Previous reference', keys: ['J'] },
    nextReference: { label: 'Next reference', keys: ['L'] },
    rangeStart: { label: 'Start the range here', keys: ['I'] },
    rangeEnd: { label: 'End the range here', keys: ['O'] },
    clearRange: { label: 'Clear the range', keys: ['U'] },
    trim: { label: 'Trim the footage', keys: ['Shift+T'] },
    timelineIn: { label: 'Zoom the timeline in', keys: ['Shift+ArrowUp'] },
    timelineOut: { label: 'Zoom the timeline out', keys: ['Shift+ArrowDown'] },
  },
  Shots: {
    toggleCut: { label: 'Add or remove a cut before this frame', keys: ['Shift+C'] },
    previousShot: { label: 'Previous shot', keys: ['<'] },
    nextShot: { label: 'Next shot', keys: ['>'] },
    nextQuestion: { label: 'Next unanswered shot', keys: ['Shift+N'] },
    notInShot: { label: 'The object is not in this shot', keys: ['Shift+X'] },
    notInOtherShots: { label: 'The object is in none of its unanswered shots', keys: ['Shift+O'] },
  },
  View: {
    nextView: { label: 'Next view', keys: ['V'] },
    previousView: { label: 'Previous view', keys: ['Shift+V'] },
    toggleMasks: { label: 'Show or hide the masks', keys: ['Q'] },
    onionSkin: { label: 'Onion skin', keys: ['Shift+Q'] },
    magnifier: { label: 'Magnifier', keys: ['M'] },
    zoomIn: { label: 'Zoom in', keys: ['+', '='] },
    zoomOut: { label: 'Zoom out', keys: ['-'] },
    zoomToFit: { label: 'Fit to the window', keys: ['0'] },
    actualSize: { label: 'Actual size', keys: ['Z'] },
    togglePanel: { label: 'Side panel', keys: ['\\'] },
  },
  Collection: {
    previousClip: { label: 'Previous clip', keys: ['PageUp'] },
    nextClip: { label: 'Next clip', keys: ['PageDown'] },
    finishClip: { label: 'Mark as done, and go on', keys: ['Shift+Enter'] },
  },
  Project: {
    importMasks: { label: 'Import masks', keys: ['Mod+I'] },
    export: { label: 'Export', keys: ['Mod+E'] },
    shortcuts: { label: 'Keyboard shortcuts', keys: ['?'] },
  },
} satisfies Record<string, Record<string, Shortcut>>;

export interface Shortcut {
  label: string;
  /** The first is the one shown. `Mod` is Ctrl, or ⌘ on a Mac. */
  keys: string[];
}

type Groups = typeof SHORTCUT_GROUPS;
export type CommandId = { [Group in keyof Groups]: keyof Groups[Group] }[keyof Groups];

export const SHORTCUTS: Record<CommandId, Shortcut> = Object.assign({}, ...Object.values(SHORTCUT_GROUPS));

const commandsByKeys = new Map(
  Object.entries(SHORTCUTS).flatMap(([id, { keys }]) => keys.map((key) => [key, id as CommandId])),
);

export function keysOf(command: CommandId): string {
  return SHORTCUTS[command].keys[0];
}

type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'shiftKey' | 'altKey'>;

export function commandFor({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyPress): CommandId | undefined {
  // Some layouts need Shift, Option or AltGr (which reports Ctrl and Alt) to type a symbol.
  if (/^[!-@[-`{-~]$/.test(key)) return metaKey || (ctrlKey && !altKey) ? undefined : commandsByKeys.get(key);
  if (altKey) return undefined;
  // On a Cyrillic or Greek layout, a letter key stands for the Latin letter in its place.
  const letter = /^[a-z]$/i.test(key) ? key.toUpperCase() : /^Key(.)$/.exec(code)?.[1];
  const name = key === ' ' ? 'Space' : (letter ?? key);
  return commandsByKeys.get(`${ctrlKey || metaKey ? 'Mod+' : ''}${shiftKey ? 'Shift+' : ''}${name}`);
}
