import type { Box } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { DetectionSettings, BoxTrack } from '../../detect/contract.ts';
import type { ModelDescription } from '../../engine/contract.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';

export interface StoredModel extends ModelDescription {
  id: string;
  name: string;
  bytes: number;
}

export interface FoundTrack extends BoxTrack {
  /** The object whose masks explain it. */
  object?: ObjectId;
}

/** An object to be made from a box on one frame, in source pixels. */
export interface BoxedObject {
  category: string;
  frame: number;
  box: Box;
}

/** To find objects and track them too, give `propagate` a `find`. */
export interface FindingApi {
  /** From the app's own host if that has it, else from where it is published. Checks it, and stores it. */
  downloadDetector(job: Job): Promise<StoredModel>;
  /** Within the trim, shot by shot. `detector` is the id of a stored model. A stopped call loses no frame. */
  findObjects(job: Job, detector: string, settings: Partial<DetectionSettings>): Promise<BoxTrack[]>;
  /** The tracks of the latest detection. */
  foundTracks(): Promise<FoundTrack[]>;
  /** Turns each box into a reference of a new object, as one undo step. A box with nothing new in it gives none. */
  addBoxedObjects(job: Job, objects: BoxedObject[]): Promise<(ObjectId | undefined)[]>;
  /** The masks of the things on a frame that look like an object there, and are no object yet. Likest first. */
  lookAlikes(job: Job, object: ObjectId, frame: number): Promise<CroppedMask[]>;
  /** Makes each mask a reference of a new object, with that object's class, as one undo step. */
  addLookAlikes(object: ObjectId, frame: number, masks: CroppedMask[]): Promise<ObjectId[]>;
}
