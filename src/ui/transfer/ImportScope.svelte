<!-- Which frames an import takes, and what becomes of the masks that are there. -->
<script lang="ts">
  import type { FrameRange } from '../../base/geometry.ts';
  import type { FootageInfo } from '../../media/contract.ts';
  import Segmented from '../kit/Segmented.svelte';
  import { moveEnd } from './frame-ranges.ts';
  import FrameField from './FrameField.svelte';

  interface Props {
    footage: FootageInfo;
    /** The frames that have a mask in the files. */
    frames: number[];
    range: FrameRange | undefined;
    replace: boolean;
  }

  let { footage, frames, range = $bindable(), replace = $bindable() }: Props = $props();

  const WAYS = [
    { value: false, label: 'Add', tip: 'Objects that are not in the files keep their masks' },
    { value: true, label: 'Replace', tip: 'On these frames, only what is in the files remains' },
  ];
  const taken = $derived(range ?? { first: frames[0], last: frames.at(-1)! });
  const move = (end: keyof FrameRange) => (frame: number) => (range = moveEnd(taken, end, frame));
</script>

<div class="row">
  <Segmented label="Masks that are there" options={WAYS} bind:value={replace} />
  {#if frames.length > 1}
    <span class="spacer"></span>
    Frames
    <FrameField label="First frame" {footage} frame={taken.first} onchange={move('first')} />
    <span class="muted">to</span>
    <FrameField label="Last frame" {footage} frame={taken.last} onchange={move('last')} />
  {/if}
</div>
