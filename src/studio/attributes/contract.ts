import type { Attribute, AttributeValue } from '../../base/attributes.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { ObjectId } from '../../masks/types.ts';

/** An object, or null for the frames themselves, whose attributes are called tags. */
export type AttributeOwner = ObjectId | null;

export interface OwnedAttribute extends Attribute {
  object: AttributeOwner;
}

/** Without a range, a call is about the whole clip, trimmed or not. */
export interface AttributeApi {
  /** The attributes of one owner, or of all: the tags first, then by object, name and frame. */
  attributes(job: Job, object?: AttributeOwner): Promise<OwnedAttribute[]>;
  /** In place of whatever value the name had there, as one undo step. */
  setAttribute(
    job: Job,
    object: AttributeOwner,
    name: string,
    value: AttributeValue,
    range?: FrameRange,
  ): Promise<void>;
  removeAttribute(job: Job, object: AttributeOwner, name: string, range?: FrameRange): Promise<void>;
}
