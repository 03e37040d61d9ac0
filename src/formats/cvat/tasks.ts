/** Which task of a CVAT file is the clip's, and which of the clip's frames its numbers mean. */
import type { ClipLayout, ImportOptions } from '../contract.ts';
import { groupBy, localPath } from '../files/names.ts';
import { childrenOf, descend, fieldOf, type XmlElement } from '../files/xml.ts';
import { matchNames, matchNumbers } from '../reading/frame-matching.ts';
import { chooseVideo } from '../tracks/coco-records.ts';

export interface CvatTask {
  meta?: XmlElement;
  /** Its `<task>` or `<job>`. */
  own?: XmlElement;
  /** What a project adds to its frames' numbers. */
  offset: number;
  /** Its images and tracks. */
  items: XmlElement[];
}

/** A project numbers the frames of a subset through all its tasks, in the order listed. */
export function chooseTask(root: XmlElement, clip: ClipLayout, path: string, notes: string[]): CvatTask {
  const meta = descend(root, 'meta');
  const items = childrenOf(root).filter(({ name }) => name === 'image' || name === 'track');
  const tasks = childrenOf(descend(meta, 'project', 'tasks'), 'task');
  if (tasks.length < 2)
    return { meta, own: tasks[0] ?? descend(meta, 'task') ?? descend(meta, 'job'), offset: 0, items };

  // Images of one clip may be spread over tasks, as subsets are.
  const matched = matchNames(items.map(pathOfImage), clip).filter((frame) => frame !== undefined);
  const areOfVideos = tasks.every((task) => fieldOf(task, 'mode') === 'interpolation');
  if (clip.fileNames && !areOfVideos && matched.length > 0 && new Set(matched).size === matched.length) {
    return { meta, own: tasks[0], offset: 0, items };
  }

  const ids = new Set(tasks.map((task) => fieldOf(task, 'id')));
  const byTask = groupBy(items, ({ attributes }) => attributes.task_id);
  const unowned = items.filter(({ attributes }) => !ids.has(attributes.task_id));
  const ends = new Map<string, number>();
  const choices = tasks.map((own): [string, CvatTask] => {
    const subset = fieldOf(own, 'subset');
    const offset = ends.get(subset) ?? 0;
    const { start, step, size } = samplingOf(own);
    ends.set(subset, offset + start + step * size);
    const its = byTask.get(fieldOf(own, 'id')) ?? unowned.filter(({ attributes }) => attributes.subset === subset);
    return [
      [fieldOf(own, 'name'), fieldOf(own, 'source')].filter(Boolean).join('/'),
      { meta, own, offset, items: its },
    ];
  });
  return chooseVideo(choices, clip, path, notes);
}

function pathOfImage({ attributes }: XmlElement): string {
  return localPath(attributes.name ?? '');
}

/** The names that CVAT gives a video's frames hold the project's offset too. */
export function pathInTask(image: XmlElement, { own, offset }: CvatTask): string {
  const path = pathOfImage(image);
  const number = Number(/^frame_(\d{6,})(\.\w+)?$/.exec(path)?.[1]) - offset;
  return offset > 0 && number >= 0 && fieldOf(own, 'mode') === 'interpolation' ? videoFrameName(number) : path;
}

/**
 * Tracks count the source's frames from 0, also when the task took only some of them. An image with a track's number
 * as its id says which frame that is.
 */
export function trackFrames(
  numbers: number[],
  task: CvatTask,
  clip: ClipLayout,
  { firstNumber }: ImportOptions,
): (number | undefined)[] {
  const own = numbers.map((number) => number - task.offset);
  if (firstNumber !== undefined) return matchNumbers(own, clip, firstNumber).frames;
  const images = task.items.filter(({ name }) => name === 'image');
  const named = matchNames(
    images.map((image) => pathInTask(image, task)),
    clip,
  );
  const frameOf = new Map(
    named.includes(undefined) ? [] : images.map(({ attributes }, i) => [Number(attributes.id), named[i]]),
  );
  return sourceFrames(own, task, clip).map((frame, i) => frameOf.get(numbers[i]) ?? frame);
}

function sourceFrames(numbers: number[], task: CvatTask, clip: ClipLayout): (number | undefined)[] {
  if (clip.frameNames.every((name) => /^frame_\d{6}$/.test(name))) {
    const frames = matchNames(numbers.map(videoFrameName), clip);
    // Frames from 1 are ffmpeg's, not CVAT's.
    if (clip.frameNames[0] !== videoFrameName(1) && frames.some((frame) => frame !== undefined)) return frames;
  }
  const sampling = samplingOf(task.own);
  const { start, step } = sampling.size === clip.frameNames.length ? sampling : { start: 0, step: 1 };
  const places = numbers.map((number) => (number - start) / step);
  return matchNumbers(
    places.map((place) => (Number.isInteger(place) ? place : undefined)),
    clip,
    0,
  ).frames;
}

/** The task has `size` of its source's frames: one in `step`, from `start`. */
function samplingOf(task: XmlElement | undefined): { start: number; step: number; size: number } {
  return {
    start: Number(fieldOf(task, 'start_frame')) || 0,
    step: Number(/step\s*=\s*(\d+)/.exec(fieldOf(task, 'frame_filter'))?.[1]) || 1,
    size: Number(fieldOf(task, 'size')) || 0,
  };
}

function videoFrameName(number: number): string {
  return `frame_${String(number).padStart(6, '0')}`;
}
