<!-- The view that pictures are drawn in, and a video's rate and sound. It shows only what applies to the format and the footage. -->
<script lang="ts">
  import ImagePlus from '@lucide/svelte/icons/image-plus';
  import { VIEWS } from '../../masks/types.ts';
  import type { ExportFormat } from '../../studio/contract.ts';
  import { useEditor } from '../editor/context.ts';
  import { VIEW_MODES } from '../editor/state/view-options.svelte.ts';
  import Button from '../kit/Button.svelte';
  import Switch from '../kit/Switch.svelte';
  import { type LookChoices, takesFrameRate } from './look-choices.ts';

  let { format, choices = $bindable() }: { format: ExportFormat; choices: LookChoices } = $props();
  const { project, view } = useEditor();

  const RATES = [1, 5, 10, 12, 15, 23.976, 24, 25, 29.97, 30, 48, 50, 59.94, 60];
  const { frameCount, duration } = project.footage;
  const ownRate = Number((frameCount / duration).toFixed(3));
</script>

{#if format.usesView}
  <div class="row">
    <label class="row">
      View
      <select bind:value={choices.view}>
        {#each VIEWS as mode (mode)}<option value={mode}>{VIEW_MODES[mode].label}</option>{/each}
      </select>
    </label>
    {#if choices.view === 'layered'}
      <Button icon={ImagePlus} tip="Choose the picture behind the objects" onclick={() => view.pickLayer()}>
        <span class="name truncate">{view.layer ?? 'Choose a layer'}</span>
      </Button>
    {/if}
  </div>
{/if}
{#if takesFrameRate(format, project.footage)}
  <label class="row">
    Frames a second
    <select bind:value={choices.frameRate}>
      <option value={undefined}>{ownRate}, as played here</option>
      {#each RATES.filter((rate) => rate !== ownRate) as rate (rate)}<option value={rate}>{rate}</option>{/each}
    </select>
  </label>
{/if}
{#if format.hasSound && project.footage.hasSound}
  <Switch label="Keep the sound" bind:checked={choices.sound} />
{/if}

<style>
  .name {
    max-width: 160px;
  }
</style>
