import { type Attributes, attributesAt, withEdits } from '../../base/attributes.ts';
import type { ExportSource } from '../contract.ts';

/** DAVIS's and SA-V's. More digits keep a longer clip's names in order as plain text. */
const DIGITS = 5;

/** The chosen frames as a clip of their own, counted from 0. With `renames`, they are called by those numbers. */
export function renumbered(source: ExportSource, renames: boolean): ExportSource {
  const { frames, foreground } = source;
  const digits = Math.max(DIGITS, String(frames.length - 1).length);
  const frameNames = frames.map((frame, place) =>
    renames ? String(place).padStart(digits, '0') : source.frameNames[frame],
  );
  const references = new Set(source.references);
  const moved = (list: Attributes): Attributes => {
    const edits = (list ? frames : []).flatMap((frame, place) =>
      [...attributesAt(list, frame)].map(([name, value]) => ({ name, value, first: place, last: place })),
    );
    return withEdits(undefined, edits);
  };
  return {
    ...source,
    frames: [...frames.keys()],
    frameNames,
    fileNames:
      source.fileNames &&
      frames.map((frame, place) => (renames ? `${frameNames[place]}.jpg` : source.fileNames![frame])),
    timestamps: Float64Array.from(frames, (frame) => source.timestamps[frame] - source.timestamps[frames[0]]),
    references: [...frames.keys()].filter((place) => references.has(frames[place])),
    unsegmented: [],
    attributes: source.attributes && new Map([...source.attributes].map(([id, list]) => [id, moved(list)])),
    tags: moved(source.tags),
    sizeOf: source.sizeOf && ((place) => source.sizeOf!(frames[place])),
    image: (place) => source.image(frames[place]),
    masks: (place) => source.masks(frames[place]),
    labels: (place) => source.labels(frames[place]),
    softMatte: (place, object) => source.softMatte(frames[place], object),
    foreground: foreground && ((place, matte) => foreground(frames[place], matte)),
  };
}
