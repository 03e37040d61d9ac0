/** What is hidden of each object, in the privacy view and in its video. */
import type { Size } from '../../base/geometry.ts';
import { headsOf } from '../../masks/heads.ts';
import { type RedactedRegion, patchesOf } from '../../masks/redaction.ts';
import type { Masks, ObjectId, Redacted } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { ProjectRecord } from '../../workspace/records.ts';

/** An object of a class other than person, such as a number plate, has no head. Doubtful boxes may overlap, and hide theirs. */
export function hidesHeadOnly(project: ProjectRecord, id: ObjectId, redact: Redacted | undefined): boolean {
  const { category = 'person', found } = objectOf(project, id) ?? {};
  return redact === 'heads' && category.toLowerCase() === 'person' && !found?.isCover;
}

/** `masks` lie on a frame of this size. A found person's mask may lack their hair or face, so their head is always hidden. */
export function patchesFor(
  project: ProjectRecord,
  masks: Masks,
  frame: Size,
  redact: Redacted | undefined,
): RedactedRegion[] {
  return [...masks].flatMap(([id, mask]) => {
    const isFound = objectOf(project, id)?.found !== undefined;
    const heads = hidesHeadOnly(project, id, isFound ? 'heads' : redact) ? headsOf(mask, frame, !isFound) : [];
    return patchesOf(hidesHeadOnly(project, id, redact) ? heads : [...heads, mask]);
  });
}
