<script lang="ts">
  import { lookKey } from '../../../media/look.ts';
  import Rows3 from '@lucide/svelte/icons/rows-3';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { untrack } from 'svelte';
  import { innerHeight } from 'svelte/reactivity/window';
  import AttributeLanes from '../attributes/AttributeLanes.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import Cuts from './Cuts.svelte';
  import Filmstrip from './Filmstrip.svelte';
  import { usualLanes } from './lane-sizes.ts';
  import Lanes from './Lanes.svelte';
  import Legend from './Legend.svelte';
  import { scrubbing } from './scrubbing.ts';

  const { project, playhead, timeScale, objects, layout } = useEditor();
  const footageLook = $derived(JSON.stringify([project.source === 'missing', lookKey(project.state.settings)]));
  const x = $derived(timeScale.xOf(playhead.frame + 0.5));
  /** Keeps the playhead's number inside the timeline at its ends. */
  const nudge = $derived.by(() => {
    const half = 4 * String(playhead.frame).length + 7;
    return x < 0 || x > timeScale.width ? 0 : Math.max(0, half - x) + Math.min(0, timeScale.width - half - x);
  });

  $effect(() => {
    const { frame } = playhead;
    untrack(() => timeScale.reveal(frame));
  });
</script>

<div class="timeline">
  <div class="head">
    <div class="buttons">
      <CommandButton command="timelineOut" icon={ZoomOut} />
      <CommandButton command="timelineIn" icon={ZoomIn} />
      <Legend />
      {#if objects.all.length > usualLanes(innerHeight.current ?? 0)}
        <CommandButton command="allLanes" icon={Rows3} pressed={layout.allLanes} />
      {/if}
    </div>
    <!-- The arrow keys, Home and End reach it through the shortcut table. -->
    <div
      class="strip"
      role="slider"
      tabindex="0"
      aria-label="Current frame"
      aria-valuemin={0}
      aria-valuemax={project.lastFrame}
      aria-valuenow={playhead.frame}
      bind:clientWidth={timeScale.width}
      {@attach scrubbing(playhead, timeScale, true)}
    >
      {#key footageLook}<Filmstrip />{/key}
    </div>
  </div>
  <Lanes scrub={scrubbing(playhead, timeScale, false)} />
  <AttributeLanes />

  <div class="over" aria-hidden="true">
    <Cuts />
    {#if playhead.range || project.state.settings.trim}
      {@const left = Math.max(-4, timeScale.xOf(playhead.span.first))}
      {@const right = Math.min(timeScale.width + 4, timeScale.xOf(playhead.span.last + 1))}
      <div class="range" style="left: {left}px; width: {Math.max(0, right - left)}px"></div>
    {/if}
    <div class="playhead" style:translate="{x}px">
      <span class="numeric" style:translate="calc({nudge}px - 50%)">{playhead.frame}</span>
    </div>
  </div>

  {#if timeScale.zoomed}
    <input
      type="range"
      aria-label="Scroll the timeline"
      min="0"
      max={timeScale.frameCount - timeScale.span}
      step="any"
      value={timeScale.start}
      style:--thumb="{Math.max(32, (timeScale.width * timeScale.span) / timeScale.frameCount)}px"
      oninput={(event) => timeScale.scrollTo(event.currentTarget.valueAsNumber)}
    />
  {/if}
</div>

<style>
  .timeline {
    --gutter: calc(3 * var(--control) + 54px);
    position: relative;
    padding-bottom: 14px;
  }
  .head {
    display: grid;
    grid-template-columns: var(--gutter) minmax(0, 1fr);
    padding-right: 12px;
  }
  .buttons {
    display: flex;
    align-items: center;
    gap: 2px;
    padding: 22px 0 0 8px;
  }
  .strip {
    touch-action: none;
  }
  .over {
    position: absolute;
    inset: 0 12px 14px var(--gutter);
    overflow: hidden;
    pointer-events: none;
  }
  .range {
    position: absolute;
    inset-block: 21px 0;
    border: solid var(--accent-text);
    border-width: 1px 3px;
    border-radius: 3px;
    box-shadow: 0 0 0 100vw color-mix(in srgb, var(--surface) 60%, transparent);
  }
  .playhead {
    position: absolute;
    inset-block: 0;
    left: -1px;
    width: 2px;
    background: var(--text);
  }
  .playhead span {
    position: absolute;
    left: 1px;
    padding: 0 6px;
    border-radius: 4px;
    background: var(--text);
    color: var(--surface);
    font-size: 11px;
    font-weight: 650;
    line-height: 16px;
  }
  input {
    position: absolute;
    bottom: 0;
    left: var(--gutter);
    width: calc(100% - var(--gutter) - 12px);
    height: 14px;
    margin: 0;
    appearance: none;
    background: none;
  }
  input::-webkit-slider-thumb {
    width: var(--thumb);
    height: 6px;
    border-radius: 3px;
    appearance: none;
    background: var(--muted);
  }
  input::-moz-range-thumb {
    width: var(--thumb);
    height: 6px;
    border: 0;
    background: var(--muted);
  }
</style>
