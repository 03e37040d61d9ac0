<script lang="ts">
  import type { FrameRange } from '../../../base/geometry.ts';
  import FrameField from '../../transfer/FrameField.svelte';
  import { moveEnd } from '../../transfer/frame-ranges.ts';
  import { useEditor } from '../context.ts';

  let { range = $bindable() }: { range: FrameRange } = $props();
  const { footage } = useEditor().project;
  const move = (end: keyof FrameRange) => (frame: number) => (range = moveEnd(range, end, frame));
</script>

<div class="row">
  <span class="spacer">Frames</span>
  <FrameField label="First frame" {footage} frame={range.first} onchange={move('first')} />
  <span class="muted">to</span>
  <FrameField label="Last frame" {footage} frame={range.last} onchange={move('last')} />
</div>
