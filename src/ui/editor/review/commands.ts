import { repeating } from '../command.ts';
import type { EditorParts } from '../state/editor.ts';

export function reviewCommands({ project, edits, objects, playhead }: EditorParts) {
  const doubts = () => project.doubtful.length > 0;
  return {
    approve: {
      run: () => edits.toggleApproval(objects.current!.id),
      enabled: () =>
        objects.current !== undefined &&
        project.masks.approvalWithin(edits.approvalRange, objects.current.id) !== 'none',
    },
    nextDoubtful: repeating(() => playhead.goToNext(project.doubtful, 1), doubts),
    previousDoubtful: repeating(() => playhead.goToNext(project.doubtful, -1), doubts),
  };
}
