<!-- The ruler with the suggested frames, and the pictures under it. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { devicePixelRatio } from 'svelte/reactivity/window';
  import { clamp, fitWithin } from '../../../base/geometry.ts';
  import { useEditor } from '../context.ts';
  import { paintSuggestion } from './paint-lane.ts';
  import { beginPainting, type Context, themeTokens, type Tokens } from './painting.ts';
  import { rulerStep } from './runs.ts';
  import { Thumbnails } from './thumbnails.svelte.ts';

  const { studio, project, timeScale } = useEditor();
  const { footage } = project;

  const RULER = 22;
  const STRIP = 42;
  const LABEL_SPACING = 64;
  const tileWidth = Math.round(STRIP * clamp(footage.width / footage.height, 0.75, 2.4));

  const thumbnails = new Thumbnails(studio, fitWithin(footage, 2 * Math.max(tileWidth, STRIP)));
  onDestroy(() => thumbnails.close());

  /** Each tile covers whole frames, counted from frame 0, so that scrolling reuses its picture. */
  const tiles = $derived.by(() => {
    if (timeScale.width <= 0) return [];
    const frames = Math.max(1, Math.round(tileWidth / timeScale.pixelsPerFrame));
    const first = Math.floor(timeScale.start / frames);
    const count = Math.ceil((timeScale.start + timeScale.span) / frames) - first;
    return Array.from({ length: count }, (_, index) => (first + index) * frames)
      .filter((frame) => frame <= project.lastFrame)
      .map((frame) => ({ frame, left: timeScale.xOf(frame), width: frames * timeScale.pixelsPerFrame }));
  });

  $effect(() => thumbnails.want(tiles.map(({ frame }) => frame)));

  function paintRuler(context: Context, tokens: Tokens): void {
    const step = rulerStep(LABEL_SPACING / timeScale.pixelsPerFrame);
    const tick = Math.max(1, step / (step % 5 === 0 ? 5 : 2));
    context.font = `10px ${tokens.font}`;
    context.textAlign = 'center';
    for (
      let frame = Math.floor(timeScale.start / tick) * tick;
      frame < timeScale.start + timeScale.span;
      frame += tick
    ) {
      const x = Math.round(timeScale.xOf(frame + 0.5));
      context.fillStyle = tokens['line-strong'];
      context.fillRect(x - 0.5, RULER - (frame % step ? 4 : 7), 1, frame % step ? 2 : 5);
      if (frame % step) continue;
      const half = context.measureText(String(frame)).width / 2;
      context.fillStyle = tokens.muted;
      if (x >= 0 && x + half <= timeScale.width) context.fillText(String(frame), Math.max(half, x), 11);
    }
  }

  function paintTiles(context: Context, tokens: Tokens): void {
    context.fillStyle = tokens.hover;
    for (const { frame, left, width } of tiles) {
      const x = Math.round(left);
      const room = Math.round(left + width) - Math.round(left) - 1;
      const bitmap = thumbnails.nearest(frame);
      context.fillRect(x, RULER, room, STRIP);
      if (!bitmap) continue;
      const scale = Math.max(room / bitmap.width, STRIP / bitmap.height);
      const [across, down] = [room / scale, STRIP / scale];
      const [cropX, cropY] = [(bitmap.width - across) / 2, (bitmap.height - down) / 2];
      context.drawImage(bitmap, cropX, cropY, across, down, x, RULER, room, STRIP);
    }
  }

  function paint(canvas: HTMLCanvasElement): void {
    if (timeScale.width <= 0) return;
    const context = beginPainting(canvas, { width: timeScale.width, height: RULER + STRIP }, devicePixelRatio.current);
    const tokens = themeTokens();
    paintRuler(context, tokens);
    paintTiles(context, tokens);
    for (const { frame } of project.state.suggestions)
      paintSuggestion(context, timeScale.xOf(frame + 0.5), RULER + 4, tokens);
  }
</script>

<canvas style:height="{RULER + STRIP}px" {@attach paint}></canvas>

<style>
  canvas {
    display: block;
    width: 100%;
  }
</style>
