/** What each command does, and when it can. */
import type { StudioObject } from '../../studio/contract.ts';
import { pickFiles } from '../state/files.ts';
import { attributeCommands } from './attributes/commands.ts';
import { type Command, repeating } from './command.ts';
import { mendingCommands } from './mend/commands.ts';
import { reviewCommands } from './review/commands.ts';
import type { CommandId } from './shortcuts.ts';
import type { EditorParts } from './state/editor.ts';
import type { Tool } from './state/toolbox.svelte.ts';

export type Commands = Record<CommandId, Command>;

const ZOOM_STEP = 1.5;

/** These need a mask. While a mark is on its way they are sent after it, whatever the mask in view is. */
const FOLLOW_A_MARK: CommandId[] = [
  'saveReference',
  'fillHoles',
  'removeSpecks',
  'clearMask',
  'markAbsent',
  'nextExtent',
  'approve',
  'findMore',
];

export function createCommands(editor: EditorParts): Commands {
  const commands: Commands = {
    ...toolCommands(editor),
    ...pointCommands(editor),
    ...historyCommands(editor),
    ...reviewCommands(editor),
    ...mendingCommands(editor),
    ...attributeCommands(editor),
    ...objectCommands(editor),
    ...trackingCommands(editor),
    ...timelineCommands(editor),
    ...shotCommands(editor),
    ...viewCommands(editor),
    ...clipCommands(editor),
    importMasks: { run: async () => editor.layout.importMasks(await pickFiles()) },
    export: { run: () => (editor.layout.dialog = { kind: 'export' }) },
    shortcuts: { run: () => (editor.layout.dialog = { kind: 'shortcuts' }) },
  };
  for (const id of FOLLOW_A_MARK) commands[id] = followingMarks(commands[id], editor);
  return commands;
}

function followingMarks({ run, enabled, repeats }: Command, { edits, objects }: EditorParts): Command {
  return {
    // The first mark's object may be on its way too.
    run: () => (objects.current ? run() : edits.inTurn(() => void (objects.current && run()))),
    enabled: () => edits.isMarkingHere || enabled?.() !== false,
    repeats,
  };
}

function toolCommands({ toolbox, sketch, points, view, edits, questions, lookAlikes }: EditorParts) {
  const choose = (tool: Tool): Command => ({ run: () => toolbox.choose(tool) });
  return {
    click: choose('click'),
    box: choose('box'),
    scribble: choose('scribble'),
    brush: choose('brush'),
    eraser: choose('eraser'),
    polygon: choose('polygon'),
    points: choose('points'),
    hair: {
      run() {
        toolbox.choose('hair');
        view.look.matting = true;
      },
    },
    pan: choose('pan'),
    swapSign: { run: () => toolbox.swapSign() },
    nextExtent: {
      run: () => edits.nextExtent(),
      enabled: () => edits.interaction?.extent !== undefined,
    },
    keepBoth: {
      run: () => edits.reread({ add: true }),
      enabled: () => edits.interaction?.replaced === true && edits.interaction.prompts.length === 1,
    },
    touchUp: { run: () => (toolbox.touchUp = !toolbox.touchUp) },
    smallerBrush: repeating(() => toolbox.resizeBrush(-1)),
    largerBrush: repeating(() => toolbox.resizeBrush(1)),
    finish: {
      run: () => (lookAlikes.offer ? lookAlikes.accept() : sketch.canFinish ? sketch.finish() : questions.accept()),
      enabled: () =>
        lookAlikes.offer !== undefined || sketch.canFinish || (questions.proposal !== undefined && !sketch.draft),
    },
    cancel: {
      run() {
        if (sketch.draft) sketch.cancel();
        else if (lookAlikes.isOpen) lookAlikes.dismiss();
        else if (points.chosen) points.retract();
        else edits.cancelPrompts();
      },
    },
  };
}

function pointCommands({ points }: EditorParts) {
  const step = (way: 1 | -1) =>
    repeating(
      () => points.step(way),
      () => points.rings.length > 0,
    );
  return {
    nextPoint: step(1),
    previousPoint: step(-1),
    addPoint: { run: () => points.add(), enabled: () => points.chosen !== undefined },
  };
}

function historyCommands({ project, saving, edits, sketch }: EditorParts) {
  return {
    undo: repeating(
      // A shape that is still being drawn is the latest action.
      () => (sketch.draft ? sketch.retract() : edits.undo()),
      () => sketch.draft !== undefined || project.state.undo !== undefined || saving.busy,
    ),
    redo: repeating(
      () => edits.redo(),
      () => (project.state.redo !== undefined || saving.busy) && !sketch.draft,
    ),
  };
}

function objectCommands({ objects, view, edits, toolbox, picking, lookAlikes }: EditorParts) {
  // A new object is chosen only once it is stored, which may wait for a click, so these take their turn.
  const onCurrent = (action: (object: StudioObject) => unknown): Command => ({
    run: () => edits.inTurn(() => void (objects.current && action(objects.current))),
    enabled: () => objects.current !== undefined,
  });
  return {
    addObject: {
      run() {
        toolbox.startObject();
        return edits.inTurn(() => objects.add());
      },
      enabled: () => !objects.full,
    },
    findMore: { run: () => lookAlikes.find(), enabled: () => lookAlikes.isPossible },
    previousObject: repeating(() => edits.inTurn(() => objects.step(-1))),
    nextObject: repeating(() => edits.inTurn(() => objects.step(1))),
    pickObject: { run: () => picking.pick() },
    hideObject: onCurrent((object) => objects.toggle(object, 'hidden')),
    lockObject: onCurrent((object) => objects.toggle(object, 'locked')),
    targetObject: onCurrent(({ id }) => view.toggleTarget(id)),
  };
}

function trackingCommands({ project, playhead, propagation, suggestions, edits, objects, layout }: EditorParts) {
  const mask = () =>
    objects.current?.locked === false ? project.masks.at(playhead.frame)[objects.current.id] : undefined;
  const isReference = () => mask()?.state === 'reference' || mask()?.state === 'absent';
  const canStart = () => propagation.possible && !propagation.task.running;
  return {
    propagate: {
      run: () => propagation.toggle(),
      enabled: () => propagation.possible || propagation.task.running || propagation.paused?.find !== undefined,
    },
    propagateEveryFrame: { run: () => propagation.start('full', { everyFrame: true }), enabled: canStart },
    propagateBackward: { run: () => propagation.start('backward'), enabled: () => canStart() && playhead.hasRoom(-1) },
    propagateForward: { run: () => propagation.start('forward'), enabled: () => canStart() && playhead.hasRoom(1) },
    saveReference: {
      run: () => edits.saveReference(playhead.frame),
      enabled: () => Boolean(mask()?.area) && !isReference(),
    },
    removeReference: { run: () => edits.removeReference(playhead.frame, objects.current!.id), enabled: isReference },
    suggest: {
      run: () => Promise.all([layout.showTab('review'), suggestions.compute()]),
      enabled: () => suggestions.possible && !suggestions.task.running && !propagation.task.running,
    },
  };
}

function timelineCommands({ project, playhead, propagation, timeScale, layout }: EditorParts) {
  const references = () => project.masks.references().map(({ frame }) => frame);
  const step = (frames: number) => repeating(() => playhead.goTo(playhead.frame + frames));
  return {
    // As in XMem++, Space also pauses a propagation.
    play: { run: () => (propagation.task.running ? propagation.toggle() : playhead.togglePlay()) },
    previousFrame: step(-1),
    nextFrame: step(1),
    jumpBack: step(-10),
    jumpForward: step(10),
    firstFrame: { run: () => playhead.goTo(project.trim.first) },
    lastFrame: { run: () => playhead.goTo(project.trim.last) },
    previousReference: repeating(() => playhead.goToNext(references(), -1)),
    nextReference: repeating(() => playhead.goToNext(references(), 1)),
    rangeStart: { run: () => playhead.markRange('first') },
    rangeEnd: { run: () => playhead.markRange('last') },
    clearRange: { run: () => (playhead.range = undefined) },
    trim: { run: () => (layout.dialog = { kind: 'trim' }), enabled: () => project.lastFrame > 0 },
    timelineIn: repeating(
      () => timeScale.zoomAtFrame(2, playhead.frame),
      () => timeScale.canZoomIn,
    ),
    timelineOut: repeating(
      () => timeScale.zoomAtFrame(1 / 2, playhead.frame),
      () => timeScale.zoomed,
    ),
  };
}

function shotCommands({ playhead, cuts, questions, propagation }: EditorParts) {
  const step = (way: 1 | -1) =>
    repeating(
      () => playhead.goToNext(cuts.starts, way),
      () => cuts.starts.length > 1,
    );
  const isIdle = () => !propagation.task.running;
  return {
    toggleCut: { run: () => cuts.toggleHere(), enabled: () => playhead.frame > 0 },
    previousShot: step(-1),
    nextShot: step(1),
    nextQuestion: { run: () => questions.goToNext(), enabled: () => isIdle() && questions.all.length > 0 },
    notInShot: { run: () => questions.notInThisShot(), enabled: () => questions.asked !== undefined },
    notInOtherShots: {
      run: () => questions.notInOtherShots(),
      enabled: () => isIdle() && questions.ownShots.length > 0,
    },
  };
}

function clipCommands({ clips }: EditorParts) {
  const step = (way: 1 | -1): Command => ({ run: () => clips.step(way), enabled: () => Boolean(clips.neighbour(way)) });
  return {
    previousClip: step(-1),
    nextClip: step(1),
    finishClip: { run: () => clips.finish(), enabled: () => clips.current !== undefined },
  };
}

function viewCommands({ view, viewport, layout }: EditorParts) {
  return {
    nextView: { run: () => view.cycle(1) },
    previousView: { run: () => view.cycle(-1) },
    toggleMasks: { run: () => (view.masksShown = !view.masksShown) },
    onionSkin: { run: () => (view.onionSkin = !view.onionSkin) },
    magnifier: { run: () => (view.magnifier = !view.magnifier) },
    zoomIn: repeating(() => viewport.zoom(ZOOM_STEP)),
    zoomOut: repeating(() => viewport.zoom(1 / ZOOM_STEP)),
    zoomToFit: { run: () => viewport.fit() },
    actualSize: { run: () => viewport.zoom(1 / viewport.scale) },
    togglePanel: { run: () => (layout.panelShown = !layout.panelShown) },
  };
}
