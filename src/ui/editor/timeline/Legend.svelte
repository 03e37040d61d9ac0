<script lang="ts">
  import Info from '@lucide/svelte/icons/info';
  import { devicePixelRatio } from 'svelte/reactivity/window';
  import IconButton from '../../kit/IconButton.svelte';
  import Popover from '../../kit/Popover.svelte';
  import { MARK } from '../../state/mask-index.ts';
  import { paintChange, paintLane, paintProblem, paintSuggestion } from './paint-lane.ts';
  import { beginPainting, themeTokens } from './painting.ts';

  const SIZE = { width: 32, height: 20 };
  const ENTRIES = [
    { marks: MARK.reference, name: 'Reference', text: 'the tracker learns from it' },
    { marks: MARK.edited, name: 'Edited', text: 'a reference from the next run on' },
    { marks: MARK.touched, name: 'Touched up', text: 'changed on this frame alone' },
    { marks: MARK.absent, name: 'Absent', text: 'you said that it is not there' },
    { marks: MARK.predicted, name: 'Tracked', text: 'found by the tracker' },
    { marks: MARK.stale, name: 'Stale', text: 'tracked before your last change' },
    { marks: MARK.empty, name: 'Not found', text: 'tracked, with an empty mask' },
    { marks: MARK.unanswered, name: 'Unanswered', text: 'a shot in which it is not yet marked' },
    { marks: MARK.predicted, over: paintProblem, name: 'Problem', text: 'it deserves a look' },
    { marks: MARK.predicted, over: paintChange, name: 'Changed', text: 'by the latest run' },
    { marks: MARK.predicted | MARK.approved, name: 'Approved', text: 'no run changes it' },
    { marks: 0, name: 'Suggested', text: 'worth annotating next' },
  ];

  const sample =
    ({ marks, over }: (typeof ENTRIES)[0]) =>
    (canvas: HTMLCanvasElement) => {
      const context = beginPainting(canvas, SIZE, devicePixelRatio.current);
      const tokens = themeTokens();
      const look = {
        y: SIZE.height / 2,
        colour: tokens.muted,
        tokens,
        xOf: (position: number) => position * SIZE.width,
      };
      if (marks) paintLane(context, [{ start: 0, end: 1, marks }], look);
      else paintSuggestion(context, SIZE.width / 2, SIZE.height - 3, tokens);
      over?.(context, { first: 0, last: 0 }, look);
    };
</script>

<Popover label="What the lanes show">
  {#snippet trigger(props)}<IconButton {...props} icon={Info} label="What the lanes show" />{/snippet}
  <ul class="small">
    {#each ENTRIES as entry (entry.name)}
      {@const { name, text } = entry}
      <li class="row">
        <canvas style="width: {SIZE.width}px; height: {SIZE.height}px" {@attach sample(entry)}></canvas>
        <span>{name}<span class="muted">: {text}</span></span>
      </li>
    {/each}
  </ul>
</Popover>

<style>
  ul {
    display: grid;
    gap: 4px;
  }
</style>
