<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Minus from '@lucide/svelte/icons/minus';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import Segmented from '../../kit/Segmented.svelte';
  import Slider from '../../kit/Slider.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf, SHORTCUTS } from '../shortcuts.ts';
  import ClickChoices from './ClickChoices.svelte';

  const { toolbox, sketch, points } = useEditor();

  const shortcut = keysOf('swapSign');
  const SIGNS = [
    { value: true, label: 'Add', icon: Plus, tip: 'Add to the object', shortcut },
    { value: false, label: 'Remove', icon: Minus, tip: 'Remove from it, as the right button does', shortcut },
  ];
  const pointsAdvice = $derived.by(() => {
    if (points.chosen) return `Arrows move it, Delete removes it, Esc lets go`;
    return points.rings.length > 0
      ? 'Drag a point or the edge. Right-click removes a point'
      : 'Choose an unlocked object that has a mask here';
  });
</script>

<div class="row">
  <h2>{SHORTCUTS[toolbox.tool].label}</h2>
  {#if toolbox.hasSign}
    <Segmented label="Add or remove" options={SIGNS} bind:value={toolbox.positive} />
  {/if}
  {#if toolbox.paints}
    <Slider
      inline
      label="Size"
      tip="Brush size"
      shortcut="{keysOf('smallerBrush')}+{keysOf('largerBrush')}"
      min={1}
      max={toolbox.largestBrush}
      format={(size) => `${size} px`}
      bind:value={toolbox.brushSize}
    />
  {/if}
  {#if sketch.draft?.kind === 'polygon'}
    <CommandButton command="finish" icon={Check} text="Done" label="Close the polygon" variant="ghost" />
    <CommandButton command="cancel" icon={X} />
  {:else if toolbox.tool === 'points'}
    <span class="muted" role="status">{pointsAdvice}</span>
  {:else if toolbox.tool === 'pan'}
    <span class="muted">Click an object to choose it, and again for the one beneath</span>
  {:else if sketch.prompts.length > 0 && !toolbox.paints}
    <ClickChoices />
    <CommandButton command="finish" icon={Check} text="Done" label="Keep the mask, and start afresh" variant="ghost" />
  {/if}
</div>

<style>
  .row {
    flex: none;
  }
  h2 {
    min-width: 52px;
  }
</style>
