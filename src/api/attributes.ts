import type { AttributeValue } from '../base/attributes.ts';
import type { FrameRange } from '../base/geometry.ts';
import { Job } from '../base/job.ts';
import type { Remote } from '../base/rpc.ts';
import type { AttributeOwner, OwnedAttribute } from '../studio/attributes/contract.ts';
import type { StudioApi } from '../studio/contract.ts';

/** With `object` null, an attribute is a tag on the frames. Without a range, it is about the whole clip. */
export interface ScriptAttribute {
  /** Each range over which a name has one value: of one object, of the frames, or of all. */
  attributes(object?: AttributeOwner): Promise<OwnedAttribute[]>;
  setAttribute(object: AttributeOwner, name: string, value: AttributeValue, range?: FrameRange): Promise<void>;
  removeAttribute(object: AttributeOwner, name: string, range?: FrameRange): Promise<void>;
}

export function scriptAttribute(studio: () => Remote<StudioApi>): ScriptAttribute {
  return {
    attributes: async (object) => studio().attributes(new Job(), object),
    setAttribute: async (object, name, value, range) => studio().setAttribute(new Job(), object, name, value, range),
    removeAttribute: async (object, name, range) => studio().removeAttribute(new Job(), object, name, range),
  };
}
