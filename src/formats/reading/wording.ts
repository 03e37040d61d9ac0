import type { Size } from '../../base/geometry.ts';

/** "a, b, c and 4 more". */
export function listSome(items: readonly (string | number)[], most = 3): string {
  if (items.length > most) return `${items.slice(0, most).join(', ')} and ${items.length - most} more`;
  return new Intl.ListFormat('en-GB').format(items.map(String));
}

export function sizeText({ width, height }: Size): string {
  return `${width}×${height}`;
}

/** "frame 7", or "frames 0 to 4, 7 and 9". */
export function framesText(frames: readonly number[]): string {
  const ranges: [first: number, last: number][] = [];
  for (const frame of frames.toSorted((a, b) => a - b)) {
    const range = ranges.at(-1);
    if (range && frame <= range[1] + 1) range[1] = frame;
    else ranges.push([frame, frame]);
  }
  const texts = ranges.map(([first, last]) => (first === last ? first : `${first} to ${last}`));
  return `${frames.length === 1 ? 'frame' : 'frames'} ${listSome(texts, 5)}`;
}
