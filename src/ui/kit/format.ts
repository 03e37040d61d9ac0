import type { FrameRange } from '../../base/geometry.ts';
import type { Rgb } from '../../masks/types.ts';

const counts = new Intl.NumberFormat('en');

export function formatCount(count: number): string {
  return counts.format(count);
}

/** `1 frame`, `1,200 frames`. */
export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `frame 7`, or `frames 7 to 12`. */
export function describeRange({ first, last }: FrameRange): string {
  return first === last ? `frame ${first}` : `frames ${first} to ${last}`;
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(power > 0 && amount < 10 ? 1 : 0)} ${units[power]}`;
}

/** A wait, no more exactly than it can be known: `40 s`, `3 min`, `1 h 20 min`. */
export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A position in the footage: `1:02.50`, or `1:00:02.50`. */
export function formatTime(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  const minutes = Math.floor(hundredths / 6000);
  const rest = ((hundredths % 6000) / 100).toFixed(2).padStart(5, '0');
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

export function formatPercent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** An object's colour as overlays show it: half as bright again as in files. */
export function displayColour(colour: Rgb): string {
  return `rgb(${colour.map((channel) => Math.min(255, Math.floor(channel * 1.5))).join(' ')})`;
}

/** `displayColour`, a little paler, so that a deep blue still shows on a dark panel. */
export function swatchColour(colour: Rgb): string {
  return `rgb(${colour.map((channel) => Math.round(56 + 0.78 * Math.min(255, channel * 1.5))).join(' ')})`;
}
