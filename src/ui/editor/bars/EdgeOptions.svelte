<!-- Matting, the current object's soft band, and what the cut-out is shown over. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import Feather from '@lucide/svelte/icons/feather';
  import { usualWidth, WIDEST_BAND } from '../../../matting/soft-widths.ts';
  import Button from '../../kit/Button.svelte';
  import Popover from '../../kit/Popover.svelte';
  import Slider from '../../kit/Slider.svelte';
  import { useEditor } from '../context.ts';
  import BackgroundChoice from './BackgroundChoice.svelte';
  import MattingSwitch from './MattingSwitch.svelte';

  const { project, playhead, objects, view } = useEditor();
  const object = $derived(objects.current);
  const usual = $derived(usualWidth((object && project.masks.at(playhead.frame)[object.id]?.area) ?? 0));
  /** 0 stands for the usual width. */
  let width = $derived(object?.band?.width ?? 0);
</script>

<Popover label="Edges">
  {#snippet trigger(props)}
    <Button {...props} variant="ghost" icon={Feather} tip="Matting and background">
      Edges<ChevronDown size={13} />
    </Button>
  {/snippet}
  <MattingSwitch />
  {#if object && view.look.matting}
    <Slider
      label="Soft band of {object.name}"
      tip="How far from the mask the true edge may lie. Narrow it if background creeps in; widen it for long fur."
      min={0}
      max={Math.min(WIDEST_BAND, Math.max(40, 5 * usual, object.band?.width ?? 0))}
      format={(value) => (value ? `${value} px` : `Automatic, ${usual} px`)}
      bind:value={width}
      onchange={(value) => objects.update(object.id, { band: { ...object.band, width: value || undefined } })}
    />
    {#if object.band?.hair?.length}
      <Button onclick={() => objects.update(object.id, { band: { width: object.band?.width } })}>
        Remove its hair strokes
      </Button>
    {/if}
  {/if}
  {#if view.mode === 'cutout'}
    <h3>Background</h3>
    <BackgroundChoice />
  {/if}
</Popover>
