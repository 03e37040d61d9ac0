import { repeating } from '../command.ts';
import type { EditorParts } from '../state/editor.ts';

export function reviewCommands({ project, edits, objects, playhead, propagation, layout, review }: EditorParts) {
  const isIdle = () => !propagation.task.running;
  const hasMasks = () => objects.current !== undefined && project.masks.lane(objects.current.id) !== undefined;
  const approvesProblem = () => review.here !== undefined && !playhead.range;
  return {
    nextProblem: repeating(() => review.next(1), isIdle),
    previousProblem: repeating(() => review.next(-1), isIdle),
    takeOffer: {
      run: () => (review.changes.here ? review.changes.takeBack() : review.mend(review.mends[0])),
      enabled: () => review.changes.here !== undefined || review.mends.length > 0,
    },
    approve: {
      run: () => (approvesProblem() ? review.approveHere() : edits.toggleApproval(objects.current!.id)),
      enabled: () =>
        approvesProblem() ||
        (hasMasks() && project.masks.approvalWithin(edits.approvalRange, objects.current!.id) !== 'none'),
    },
    nextChange: repeating(() => review.changes.next(), isIdle),
    closeUps: {
      run: () => (layout.dialog = { kind: 'close-ups' }),
      enabled: () => hasMasks() && project.lastFrame > 0,
    },
    followObject: { run: () => (review.gaze.follows = !review.gaze.follows), enabled: hasMasks },
    showPath: { run: () => (review.gaze.showsPath = !review.gaze.showsPath), enabled: hasMasks },
    slower: { run: () => playhead.stepSpeed(-1) },
    faster: { run: () => playhead.stepSpeed(1) },
    allLanes: { run: () => (layout.allLanes = !layout.allLanes) },
  };
}
