<script lang="ts">
  import type { FrameRange } from '../../base/geometry.ts';
  import Button from '../kit/Button.svelte';
  import Dialog from '../kit/Dialog.svelte';
  import { formatTime, plural } from '../kit/format.ts';
  import Slider from '../kit/Slider.svelte';
  import ExportPreview from '../transfer/ExportPreview.svelte';
  import FrameField from '../transfer/FrameField.svelte';
  import { moveEnd } from '../transfer/frame-ranges.ts';
  import { useEditor } from './context.ts';

  let { onclose }: { onclose: () => void } = $props();
  const { studio, project, playhead, edits } = useEditor();
  const { timestamps, duration, frameCount, kind } = project.footage;

  const ENDS = [
    { end: 'first', label: 'First frame' },
    { end: 'last', label: 'Last frame' },
  ] as const;

  let range = $state.raw(playhead.span);
  const count = $derived(range.last - range.first + 1);
  const seconds = $derived((timestamps[range.last + 1] ?? duration) - timestamps[range.first]);

  async function apply(trim: FrameRange | undefined): Promise<void> {
    playhead.range = undefined;
    await edits.updateSettings({ trim });
    onclose();
  }
</script>

<Dialog
  title="Trim"
  description="Only this part is played, tracked and exported. Frames keep their numbers, and nothing is deleted."
  width={720}
  {onclose}
>
  <div class="ends">
    {#each ENDS as { end, label } (end)}
      {@const move = (frame: number) => (range = moveEnd(range, end, frame))}
      <div class="stack">
        <ExportPreview {studio} {project} frame={range[end]} viewer="trim-{end}" height={180} />
        <Slider
          {label}
          min={0}
          max={project.lastFrame}
          format={(frame) => (kind === 'video' ? formatTime(timestamps[frame]) : project.footage.frameNames[frame])}
          bind:value={() => range[end], move}
        />
        <FrameField
          label="{label}, as a number or a time"
          footage={project.footage}
          frame={range[end]}
          onchange={move}
        />
      </div>
    {/each}
  </div>

  {#snippet footer()}
    <span class="spacer muted numeric">
      {plural(count, 'frame')}{kind === 'video' ? `, ${formatTime(seconds)}` : ''}
    </span>
    {#if project.state.settings.trim}<Button onclick={() => apply(undefined)}>Use it all</Button>{/if}
    <Button onclick={onclose}>Cancel</Button>
    <Button variant="primary" onclick={() => apply(count < frameCount ? range : undefined)}>Trim</Button>
  {/snippet}
</Dialog>

<style>
  .ends {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(220px, 1fr));
    gap: 20px;
  }
</style>
