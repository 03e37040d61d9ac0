/** Stacks that were saved as a file for each slice or channel: `cells_t003_z01_c2.tif`, `C1-cells.tif`. */
import { compareNames, stemOf } from '../../base/files.ts';
import { groupBy } from '../files/names.ts';

const DYES = 'dapi|hoechst|e?[gyc]fp|rfp|mcherry|cy[357]|fitc|tritc|bf|brightfield|phase|dic|red|green|blue';
const AXES = {
  slice: /(?<![a-z])(?:z|slice|plane)[-_ ]?\d+/i,
  // MetaMorph follows a wavelength's number with its name.
  channel: new RegExp(`(?<![a-z])(?:(?:c|ch|chan|channel)[-_ ]?\\d+|w\\d[^_]*|(?:${DYES})(?![a-z]))`, 'i'),
};
/** The time, channel and slice, as Micro-Manager 1.4 writes them. */
const MICRO_MANAGER = /^(img_\d{9})_(.+)_(\d{3})$/;

export interface AxisNames {
  /** The name without its slice and channel. */
  rest: string;
  slice: string;
  channel: string;
}

/** What each name says of the axes that are wanted. An axis counts if all the names have it, and differ in it. */
export function axesInNames(paths: readonly string[], wanted: readonly (keyof typeof AXES)[]): AxisNames[] {
  const names = paths.map((path) => ({ rest: stemOf(path), slice: '', channel: '' }));
  if (wanted.length === 2 && names.every(({ rest }) => MICRO_MANAGER.test(rest))) {
    return names
      .map((name) => MICRO_MANAGER.exec(name.rest)!)
      .map(([, rest, channel, slice]) => ({ rest, channel, slice }));
  }
  for (const axis of wanted) {
    if (!names.every(({ rest }) => AXES[axis].test(rest))) continue;
    const found = names.map(({ rest }) => AXES[axis].exec(rest)!);
    if (new Set(found.map(([text]) => text)).size === 1) continue;
    found.forEach(({ 0: text, index, input }, i) => {
      const [before, after] = [input.slice(0, index), input.slice(index + text.length)];
      names[i].rest = before ? before.replace(/[-_ .]+$/, '') + after : after.replace(/^[-_ .]+/, '');
      names[i][axis] = text;
    });
  }
  return names;
}

export interface FileGrid<File> {
  /** One for each time. */
  names: string[];
  /** [time, slice, channel] */
  files: File[][][];
}

/** Undefined unless the files have every slice and channel at every time. A last time that was broken off is left out. */
export function gridOfFiles<File extends { path: string }>(files: readonly File[]): FileGrid<File> | undefined {
  const paths = files.map(({ path }) => path);
  const named = axesInNames(paths, ['slice', 'channel']).map((axes, i) => ({ ...axes, file: files[i] }));
  const [names, slices, channels] = (['rest', 'slice', 'channel'] as const).map((axis) =>
    [...new Set(named.map((each) => each[axis]))].sort(compareNames),
  );
  const atEachTime = slices.length * channels.length;
  const byTime = groupBy(named, ({ rest }) => rest);
  if (names.length > 1 && byTime.get(names.at(-1)!)!.length < atEachTime) names.pop();
  const grid: File[][][] = [];
  for (const name of names) {
    const own = byTime.get(name)!;
    const fileAt = new Map(own.map(({ slice, channel, file }) => [`${slice}/${channel}`, file]));
    if (own.length !== atEachTime || fileAt.size !== atEachTime) return undefined;
    grid.push(slices.map((slice) => channels.map((channel) => fileAt.get(`${slice}/${channel}`)!)));
  }
  return { names, files: grid };
}
