import { framesIn } from '../../../base/geometry.ts';
import { USUAL_PIXELS } from '../../../studio/mending/contract.ts';
import type { Command } from '../command.ts';
import type { EditorParts } from '../state/editor.ts';

export function mendingCommands({ project, edits, objects, sketch, playhead, toolbox, layout, mending }: EditorParts) {
  const mask = () => objects.current && project.masks.at(playhead.frame)[objects.current.id];
  const editable = () => mending.object !== undefined;
  const hasPixels = () => mending.hasPixels(mending.range);
  const drawingPolygon = () => sketch.draft?.kind === 'polygon';

  const moveOutline = (kind: 'grow' | 'shrink'): Command => ({
    run: () => mending.reshape(mending.object!, mending.range, { kind, pixels: USUAL_PIXELS[kind] }),
    enabled: hasPixels,
  });
  // On one frame, these and the two below are corrections, which the tracker learns from.
  const tidy = (kind: 'fill-holes' | 'remove-specks'): Command => ({
    run: () => (playhead.range ? mending.reshape(mending.object!, playhead.range, { kind }) : edits.edit({ kind })),
    enabled: hasPixels,
  });
  const markAbsent = {
    run: () => (playhead.range ? mending.markAbsent(mending.object!, playhead.range) : edits.edit({ kind: 'absent' })),
    enabled: () => editable() && (playhead.range !== undefined || mask()?.state !== 'absent'),
  };
  const clearMask = {
    run: () => (playhead.range ? mending.clear(mending.object!, playhead.range) : edits.edit({ kind: 'clear' })),
    enabled: () =>
      editable() &&
      !drawingPolygon() &&
      framesIn(mending.range).some((frame) => project.masks.isLabelled(frame, [mending.object!])),
  };

  // One press too many must not clear the mask, so the key never clears with the tools that keep a polygon open.
  const removeCorner = {
    run: () => (drawingPolygon() ? sketch.removeCorner() : clearMask.run()),
    enabled: () => drawingPolygon() || (!['polygon', 'pan'].includes(toolbox.tool) && clearMask.enabled()),
  };

  return {
    mendMenu: {
      run() {
        layout.panelShown = true;
        mending.wantsMenu = true;
      },
      enabled: () => objects.current !== undefined,
    },
    swapObjects: {
      run: () => (mending.dialog = 'swap'),
      enabled: () => editable() && objects.all.filter(({ locked }) => !locked).length > 1,
    },
    interpolate: {
      run: () => mending.interpolate(mending.object!, mending.ends!),
      enabled: () => mending.ends !== undefined,
    },
    shrink: moveOutline('shrink'),
    grow: moveOutline('grow'),
    fillHoles: tidy('fill-holes'),
    removeSpecks: tidy('remove-specks'),
    markAbsent,
    clearMask,
    removeCorner,
  };
}
