import { attributesWithin } from '../../base/attributes.ts';
import { InputError } from '../../base/errors.ts';
import { type FrameRange, isWithin } from '../../base/geometry.ts';
import type { ExportSource } from '../../formats/contract.ts';
import type { Matte, ObjectId, RgbaImage } from '../../masks/types.ts';
import { localSolver, type Solver } from '../../matting/solver.ts';
import type { FrameReader } from '../../media/contract.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { openCutter, trackedMatte } from '../viewing/cut-outs.ts';
import type { ExportRequest } from './contract.ts';
import { isReference, isStale, summaryOf, teaches } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { awaitsSearch, isSearched } from '../finding/searched.ts';
import { chooseFrames, chooseObjects } from '../selection.ts';
import { settingsOf } from '../settings.ts';
import { cutsOf } from '../shots/cuts.ts';
import { shotsOf, unfinishedIn } from '../tracking/unfinished.ts';

/** Draws a frame of an export, at source size. */
export type Painter = (frame: number) => Promise<RgbaImage>;

export interface OpenSource extends ExportSource {
  /**
   * Those of `frames` with no mask, or with tracked masks only, while tracking has yet to bring another object there.
   * A frame that a person marked counts, since unrelated pictures each have objects of their own. An object's
   * unanswered shot is as if untracked.
   */
  unsegmented: number[];
  /** Those of `frames` on which one of `objects` has a stale mask. */
  stale: number[];
  /** The shots, if any, in which one of `objects` waits for an answer, as far as they lie among `frames`. */
  unanswered?: FrameRange[];
  /** Like `softMatte`, for all of `objects` as one. */
  wholeMatte(frame: number): Promise<Matte>;
  close(): void;
}

/** For an export that would leave out every frame. */
export function nothingToWrite({ name, unanswered }: Pick<OpenSource, 'name' | 'unanswered'>): InputError {
  const cause = unanswered ? ' Unanswered shots are left out: mark the object there, or say that it is absent.' : '';
  return new InputError(`“${name}” has no mask on the frames that were chosen.${cause}`);
}

/** The chosen frames and objects of a project, as exporters read them. Throws InputError if there are no such. */
export function openSource(
  { masks, clip, solver = localSolver }: { masks: MaskStore; clip: StudioFootage; solver?: Solver },
  request: ExportRequest,
): OpenSource {
  const { store } = masks;
  const { matting = false, every = 1 } = request;
  if (typeof matting !== 'boolean') throw new InputError(`“matting” must be true or false, not ${matting}.`);
  const frames = chooseFrames(store.project, request);
  const objects = chooseObjects(store.project, request.objects);
  const ids = objects.map(({ id }) => id);
  /** An empty mask that neither a tracker nor a person's standing answer is behind. */
  function isPlaceholder(frame: number, id: ObjectId): boolean {
    const entry = store.entry(frame, id);
    return entry?.shot !== undefined && (entry.shot === 'unanswered' || isStale(store.project, id, frame, entry));
  }
  const settings = settingsOf(store.project);
  const isSegmented = (frame: number) =>
    isSearched(settings, frame) || ids.some((id) => store.entry(frame, id) && !isPlaceholder(frame, id));
  const range = { first: frames[0], last: frames.at(-1)! };
  const unfinished = unfinishedIn(store.project, store.frames(), range).filter(({ object }) => ids.includes(object));
  const untracked = new Set(
    unfinished.flatMap((one) => [...one.untracked, ...frames.filter((frame) => isPlaceholder(frame, one.object))]),
  );
  const stale = new Set(unfinished.flatMap((one) => one.stale.filter((frame) => !isPlaceholder(frame, one.object))));
  const waiting = frames.filter((frame) =>
    unfinished.some(
      ({ object, unanswered }) => unanswered?.some((shot) => isWithin(shot, frame)) && isPlaceholder(frame, object),
    ),
  );
  const isMarked = (frame: number) => ids.some((id) => teaches(store.entry(frame, id)));
  let reader: FrameReader | undefined;
  const image = async (frame: number): Promise<RgbaImage> => (reader ??= clip.footage.reader()).pixels(frame);
  const cutter = matting ? openCutter(masks, image, solver) : undefined;

  async function matte(frame: number, wanted: ObjectId[]): Promise<Matte> {
    if (!cutter) return trackedMatte(await masks.read(frame, wanted), wanted);
    const matted = objects.filter(({ id }) => wanted.includes(id));
    const result = cutter.matte(frame, matted);
    if (every === 1 && frame !== frames.at(-1)) cutter.prepare(frame + 1, matted);
    return result;
  }

  return {
    ...clip.layout,
    frames,
    classes: settings.importedClasses,
    cuts: cutsOf(store.project),
    objects: objects.map(({ id, name, colour, category, parent }) => ({
      id,
      name,
      colour,
      category,
      parent: ids.includes(parent!) ? parent : undefined,
    })),
    attributes: new Map(objects.map(({ id, attributes }) => [id, attributesWithin(attributes, range)])),
    tags: attributesWithin(store.project.tags, range),
    references: frames.filter((frame) => ids.some((id) => isReference(store.frame(frame).entries[id]))),
    unsegmented: frames.filter(
      (frame) =>
        !isSegmented(frame) ||
        (untracked.has(frame) && !isMarked(frame)) ||
        awaitsSearch(settings, store.project.run, frame),
    ),
    stale: frames.filter((frame) => stale.has(frame)),
    unanswered: waiting.length > 0 ? shotsOf(waiting, cutsOf(store.project)) : undefined,
    stateOf(frame, id) {
      const entry = store.entry(frame, id);
      return entry && summaryOf(store.project, id, frame, entry).state;
    },
    image,
    masks: async (frame) => (isSegmented(frame) ? (await masks.read(frame, ids)).masks : undefined),
    labels: async (frame) => (isSegmented(frame) ? masks.labels(frame, ids) : undefined),
    softMatte: (frame, object) => matte(frame, [object]),
    wholeMatte: (frame) => matte(frame, ids),
    foreground: cutter && ((frame, alpha) => cutter.foreground(frame, alpha)),
    close: () => reader?.close(),
  };
}
