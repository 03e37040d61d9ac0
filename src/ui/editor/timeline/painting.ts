import type { Size } from '../../../base/geometry.ts';
import { theme } from '../../state/preferences.svelte.ts';

export type Context = CanvasRenderingContext2D;

const TOKENS = [
  'surface',
  'sunken',
  'hover',
  'line-strong',
  'text',
  'muted',
  'accent-text',
  'warning',
  'success',
  'font',
] as const;
export type Tokens = Record<(typeof TOKENS)[number], string>;

const tokensByTheme = new Map<string, Tokens>();

/** The style sheet's tokens, for drawing on a canvas. Whoever calls it runs again when the theme changes. */
export function themeTokens(): Tokens {
  if (!tokensByTheme.has(theme.current)) {
    const style = getComputedStyle(document.documentElement);
    const entries = TOKENS.map((name) => [name, style.getPropertyValue(`--${name}`)]);
    tokensByTheme.set(theme.current, Object.fromEntries(entries));
  }
  return tokensByTheme.get(theme.current)!;
}

/** Clears a canvas, at the screen's resolution, for drawing in CSS pixels. */
export function beginPainting(canvas: HTMLCanvasElement, { width, height }: Size, pixelRatio = 1): Context {
  const [columns, rows] = [Math.round(width * pixelRatio), Math.round(height * pixelRatio)];
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  const context = canvas.getContext('2d')!;
  context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}
