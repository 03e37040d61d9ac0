<!-- One lane for each object. Only the lanes in view are drawn. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Attachment } from 'svelte/attachments';
  import { devicePixelRatio, innerHeight } from 'svelte/reactivity/window';
  import { clamp } from '../../../base/geometry.ts';
  import type { ObjectRange } from '../../../studio/review/contract.ts';
  import { swatchColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import ApproveButton from './ApproveButton.svelte';
  import { paintChange, paintLane, paintProblem } from './paint-lane.ts';
  import { FULL_LANE, laneSizes } from './lane-sizes.ts';
  import { beginPainting, themeTokens } from './painting.ts';
  import { runsOf } from './runs.ts';

  let { scrub }: { scrub: Attachment<HTMLElement> } = $props();
  const { project, objects, timeScale, review, layout } = useEditor();

  const { lane: laneHeight, height } = $derived(
    laneSizes(objects.all.length, innerHeight.current ?? 0, layout.allLanes),
  );

  let scroller: HTMLElement;
  let scrolled = $state(0);
  const currentIndex = $derived(objects.current ? objects.all.indexOf(objects.current) : 0);
  const inView = $derived.by(() => {
    const first = Math.floor(scrolled / laneHeight);
    const shown = objects.all.slice(first, Math.ceil((scrolled + height) / laneHeight));
    return shown.map((object, index) => ({ object, top: (first + index) * laneHeight }));
  });

  $effect(() => {
    const top = currentIndex * laneHeight;
    untrack(() => (scroller.scrollTop = clamp(scrolled, top + laneHeight - height, top)));
  });

  function paint(canvas: HTMLCanvasElement): void {
    const { width, start, span, pixelsPerFrame } = timeScale;
    if (width <= 0) return;
    const context = beginPainting(canvas, { width, height }, devicePixelRatio.current);
    const tokens = themeTokens();
    for (const { object, top } of inView) {
      context.fillStyle = object.id === objects.current?.id ? tokens.hover : tokens.sunken;
      context.fillRect(0, top - scrolled + 1, width, laneHeight - 2);
      const lane = project.masks.lane(object.id);
      if (!lane) continue;
      const look = {
        y: 0,
        colour: object.hidden ? tokens['line-strong'] : swatchColour(object.colour),
        tokens,
        xOf: (position: number) => (position - start) * pixelsPerFrame,
      };
      const isOwn = (range: ObjectRange): boolean => range.object === object.id;
      context.save();
      context.transform(1, 0, 0, laneHeight / FULL_LANE, 0, top - scrolled + laneHeight / 2);
      paintLane(context, runsOf(lane, start, start + span, 1 / pixelsPerFrame), look);
      for (const change of review.changes.all.filter(isOwn)) paintChange(context, change, look);
      for (const problem of review.ofEachObject.filter(isOwn)) paintProblem(context, problem, look);
      context.restore();
    }
  }

  function chooseLane({ offsetY }: PointerEvent): void {
    objects.chooseNth(Math.floor((offsetY + scrolled) / laneHeight));
  }
</script>

<div class="lanes" style:height="{height}px" bind:this={scroller} onscroll={() => (scrolled = scroller.scrollTop)}>
  <div class="content" style:height="{Math.max(height, objects.all.length * laneHeight)}px">
    {#each inView as { object, top } (object.id)}
      <button
        class={['name row small', { muted: object.id !== objects.current?.id, tight: laneHeight < FULL_LANE }]}
        style="top: {top}px; height: {laneHeight}px"
        aria-label="Lane of {object.name}"
        tabindex={object.id === objects.current?.id ? 0 : -1}
        onclick={() => (objects.chosen = object.id)}
      >
        <span class="dot" style:background={swatchColour(object.colour)}></span>
        <span class="truncate">{object.name}</span>
      </button>
      {#if laneHeight === FULL_LANE}<span class="approval" style:top="{top}px"><ApproveButton {object} /></span>{/if}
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
  .tight {
    font-size: 10px;
    line-height: 1;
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
