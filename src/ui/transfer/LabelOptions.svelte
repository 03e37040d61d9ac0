<!-- How a format of labels is written. It shows only what applies to the format and the footage. -->
<script lang="ts">
  import type { Size } from '../../base/geometry.ts';
  import { LARGEST_TOLERANCE } from '../../formats/writing/label-options.ts';
  import type { ExportFormat } from '../../studio/contract.ts';
  import Slider from '../kit/Slider.svelte';
  import Switch from '../kit/Switch.svelte';
  import { type LabelChoices, takesStoredSize } from './label-choices.ts';

  interface Props {
    format: ExportFormat;
    storedSize?: Size;
    choices: LabelChoices;
    disabled?: boolean;
  }

  let { format, storedSize, choices = $bindable(), disabled }: Props = $props();
</script>

{#if format.polygons === 'optional'}
  <Switch label="Polygons" hint="In place of run lengths. Holes are kept" {disabled} bind:checked={choices.polygons} />
{/if}
{#if format.polygons === 'always' || (format.polygons && choices.polygons)}
  <Slider
    label="Tolerance"
    tip="How far a polygon may be from the mask's edge. More gives fewer points"
    min={0}
    max={LARGEST_TOLERANCE / 4}
    step={0.25}
    format={(pixels) => (pixels ? `${pixels} px` : 'Exact')}
    {disabled}
    bind:value={choices.tolerance}
  />
{/if}
{#if format.hasImages}
  <Switch label="Include the frames" hint="As JPEG, beside the labels" {disabled} bind:checked={choices.images} />
{/if}
{#if format.takesTrackIds}
  <Switch
    label="Track ids"
    hint="At the end of each line. Leave them out for training"
    {disabled}
    bind:checked={choices.trackIds}
  />
{/if}
{#if storedSize && takesStoredSize(format)}
  <Switch
    label="At the stored size"
    hint="{storedSize.width}×{storedSize.height}, as OpenCV reads this video"
    {disabled}
    bind:checked={choices.storedSize}
  />
{/if}
