<!-- What helps to see an edge. None of it reaches the tracker or an export. -->
<script lang="ts">
  import SunMedium from '@lucide/svelte/icons/sun-medium';
  import Button from '../../kit/Button.svelte';
  import { formatPercent } from '../../kit/format.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import Popover from '../../kit/Popover.svelte';
  import Slider from '../../kit/Slider.svelte';
  import Switch from '../../kit/Switch.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';

  const { view } = useEditor();
  const FACTOR = { min: 0.25, max: 4, step: 0.05 };
</script>

<Popover label="Adjust the view">
  {#snippet trigger(props)}
    <span class={['trigger', { changed: view.isToned || view.onionSkin }]}>
      <IconButton {...props} icon={SunMedium} label="Adjust the view" />
    </span>
  {/snippet}
  {#if view.tints}
    <Slider label="Opacity" min={0} max={1} step={0.05} format={formatPercent} bind:value={view.opacity} />
    <Switch label="Outlines" hint="A hairline along each mask’s edge" bind:checked={view.outlines} />
  {/if}
  <Switch
    label="Onion skin"
    hint="The chosen object a frame ago in orange, and a frame on in blue ({keysOf('onionSkin')})"
    bind:checked={view.onionSkin}
  />
  <Slider label="Brightness" {...FACTOR} format={formatPercent} bind:value={view.tone.brightness} />
  <Slider label="Contrast" {...FACTOR} format={formatPercent} bind:value={view.tone.contrast} />
  <Slider
    label="Gamma"
    tip="Higher lifts the shadows"
    {...FACTOR}
    format={(gamma) => gamma.toFixed(2)}
    bind:value={view.tone.gamma}
  />
  <div class="row">
    <span class="spacer muted small">Tracking and exports see the footage as it is.</span>
    <Button onclick={() => view.resetTone()}>Reset</Button>
  </div>
</Popover>

<style>
  .trigger {
    position: relative;
    display: flex;
  }
  .changed::after {
    content: '';
    position: absolute;
    top: 2px;
    right: 2px;
    padding: 3px;
    border-radius: 50%;
    background: var(--accent);
    pointer-events: none;
  }
</style>
