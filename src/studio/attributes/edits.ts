/** Reads and changes the attributes of objects and the tags of frames. No mask depends on them. */
import {
  ATTRIBUTE_LIMITS,
  type AttributeEdit,
  type Attributes,
  type AttributeValue,
  isAttributeName,
  isAttributeValue,
  withEdits,
} from '../../base/attributes.ts';
import { InputError } from '../../base/errors.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import { findObject } from '../editing/objects.ts';
import { checkRange } from '../selection.ts';
import type { AttributeOwner, OwnedAttribute } from './contract.ts';

function attributesOf(project: ProjectRecord, owner: AttributeOwner): Attributes {
  return owner === null ? project.tags : findObject(project, owner).attributes;
}

export function listAttributes(project: ProjectRecord, owner?: AttributeOwner): OwnedAttribute[] {
  const owners = owner === undefined ? [null, ...project.objects.map(({ id }) => id)] : [owner];
  return owners.flatMap((object) => (attributesOf(project, object) ?? []).map((one) => ({ object, ...one })));
}

/** Edits that change nothing leave the draft as it is. */
export function editAttributes(draft: Draft, owner: AttributeOwner, edits: AttributeEdit[]): void {
  const before = attributesOf(draft.project, owner);
  const after = withEdits(before, edits);
  if (JSON.stringify(after) === JSON.stringify(before)) return;
  if (after && after.length > Math.max(ATTRIBUTE_LIMITS.ranges, before?.length ?? 0)) {
    const whose = owner === null ? 'The tags' : `The attributes of “${findObject(draft.project, owner).name}”`;
    throw new InputError(`${whose} can have at most ${ATTRIBUTE_LIMITS.ranges} ranges.`);
  }
  if (owner === null) draft.setTags(after);
  else draft.changeObject(owner, { attributes: after });
}

export async function setAttribute(
  store: ProjectStore,
  owner: AttributeOwner,
  name: string,
  value: AttributeValue,
  range?: FrameRange,
): Promise<void> {
  if (!isAttributeValue(value)) {
    throw new InputError(
      `A value is true, false, a finite number, or text of at most ${ATTRIBUTE_LIMITS.text} characters.`,
    );
  }
  await change(store, 'Set', owner, { name, value }, range);
}

export function removeAttribute(store: ProjectStore, owner: AttributeOwner, name: string, range?: FrameRange) {
  return change(store, 'Remove', owner, { name }, range);
}

async function change(
  store: ProjectStore,
  verb: string,
  owner: AttributeOwner,
  { name, value }: Pick<AttributeEdit, 'name' | 'value'>,
  range: FrameRange | undefined,
): Promise<void> {
  if (!isAttributeName(name)) {
    throw new InputError(`A name is text of 1 to ${ATTRIBUTE_LIMITS.name} characters, and not only spaces.`);
  }
  if (range !== undefined) checkRange(range, store.project.frameCount);
  const { first, last } = range ?? { first: 0, last: store.project.frameCount - 1 };
  await store.change({ name: `${verb} ${owner === null ? 'tag' : 'attribute'}` }, (draft) => {
    const object = owner === null ? undefined : findObject(draft.project, owner);
    if (object?.locked) throw new InputError(`“${object.name}” is locked. Unlock it to change its attributes.`);
    editAttributes(draft, owner, [{ name, value, first, last }]);
  });
}
