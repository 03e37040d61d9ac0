import type { EditorParts } from '../state/editor.ts';

export function mendingCommands({ project, edits, objects, sketch, playhead }: EditorParts) {
  const mask = () => objects.current && project.masks.at(playhead.frame)[objects.current.id];
  const editable = () => objects.current?.locked === false;
  const hasPixels = () => editable() && Boolean(mask()?.area);
  const drawingPolygon = () => sketch.draft?.kind === 'polygon';
  return {
    fillHoles: { run: () => edits.edit({ kind: 'fill-holes' }), enabled: hasPixels },
    removeSpecks: { run: () => edits.edit({ kind: 'remove-specks' }), enabled: hasPixels },
    clearMask: {
      run: () => (drawingPolygon() ? sketch.removeCorner() : edits.edit({ kind: 'clear' })),
      enabled: () => drawingPolygon() || (editable() && mask() !== undefined),
    },
    markAbsent: { run: () => edits.edit({ kind: 'absent' }), enabled: () => editable() && mask()?.state !== 'absent' },
  };
}
