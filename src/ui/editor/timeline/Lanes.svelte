<!-- One lane for each object. Only the lanes in view are drawn. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Attachment } from 'svelte/attachments';
  import { devicePixelRatio, innerHeight } from 'svelte/reactivity/window';
  import { clamp } from '../../../base/geometry.ts';
  import { swatchColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import ApproveButton from './ApproveButton.svelte';
  import { paintLane } from './paint-lane.ts';
  import { beginPainting, themeTokens } from './painting.ts';
  import { runsOf } from './runs.ts';

  let { scrub }: { scrub: Attachment<HTMLElement> } = $props();
  const { project, objects, timeScale } = useEditor();

  const LANE = 24;
  const FEWEST_LANES = 2;
  /** Half a lane shows that there are more. A low window keeps its room for the picture. */
  const mostLanes = $derived((innerHeight.current ?? 0) < 850 ? 2.5 : 4.5);

  let scroller: HTMLElement;
  let scrolled = $state(0);
  const height = $derived(LANE * clamp(objects.all.length, FEWEST_LANES, mostLanes));
  const currentIndex = $derived(objects.current ? objects.all.indexOf(objects.current) : 0);
  const inView = $derived.by(() => {
    const first = Math.floor(scrolled / LANE);
    const shown = objects.all.slice(first, Math.ceil((scrolled + height) / LANE));
    return shown.map((object, index) => ({ object, top: (first + index) * LANE }));
  });

  $effect(() => {
    const top = currentIndex * LANE;
    untrack(() => (scroller.scrollTop = clamp(scrolled, top + LANE - height, top)));
  });

  function paint(canvas: HTMLCanvasElement): void {
    const { width, start, span, pixelsPerFrame } = timeScale;
    if (width <= 0) return;
    const context = beginPainting(canvas, { width, height }, devicePixelRatio.current);
    const tokens = themeTokens();
    for (const { object, top } of inView) {
      context.fillStyle = object.id === objects.current?.id ? tokens.hover : tokens.sunken;
      context.fillRect(0, top - scrolled + 1, width, LANE - 2);
      const lane = project.masks.lane(object.id);
      if (!lane) continue;
      paintLane(context, runsOf(lane, start, start + span, 1 / pixelsPerFrame), {
        y: top - scrolled + LANE / 2,
        colour: object.hidden ? tokens['line-strong'] : swatchColour(object.colour),
        tokens,
        xOf: (position) => (position - start) * pixelsPerFrame,
      });
    }
  }

  function chooseLane({ offsetY }: PointerEvent): void {
    objects.chooseNth(Math.floor((offsetY + scrolled) / LANE));
  }
</script>

<div class="lanes" style:height="{height}px" bind:this={scroller} onscroll={() => (scrolled = scroller.scrollTop)}>
  <div class="content" style:height="{Math.max(height, objects.all.length * LANE)}px">
    {#each inView as { object, top } (object.id)}
      <button
        class={['name row small', { muted: object.id !== objects.current?.id }]}
        style="top: {top}px; height: {LANE}px"
        aria-label="Lane of {object.name}"
        onclick={() => (objects.chosen = object.id)}
      >
        <span class="dot" style:background={swatchColour(object.colour)}></span>
        <span class="truncate">{object.name}</span>
      </button>
      <span class="approval" style:top="{top}px"><ApproveButton {object} /></span>
    {:else}
      <p class="none muted small">Each object that you mark gets a lane here.</p>
    {/each}
    <canvas
      style="width: {timeScale.width}px; height: {height}px"
      onpointerdown={chooseLane}
      {@attach paint}
      {@attach scrub}
    ></canvas>
  </div>
</div>

<style>
  .lanes {
    margin-top: 3px;
    overflow: hidden auto;
  }
  .content {
    position: relative;
  }
  canvas {
    position: sticky;
    top: 0;
    display: block;
    margin-left: var(--gutter);
    touch-action: pan-y;
  }
  .name {
    position: absolute;
    width: calc(var(--gutter) - 28px);
    padding: 0 2px 0 14px;
    outline-offset: -2px;
  }
  .approval {
    position: absolute;
    left: calc(var(--gutter) - 28px);
    display: flex;
    align-items: center;
    height: 24px;
  }
  .dot {
    flex: none;
    width: 8px;
    height: 8px;
    border-radius: 50%;
  }
  .none {
    position: absolute;
    inset: 1px 12px 1px var(--gutter);
    display: grid;
    place-items: center;
    background: var(--sunken);
  }
</style>
