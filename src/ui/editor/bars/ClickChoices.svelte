<!-- Other readings of the prompt just made: a smaller or larger thing. -->
<script lang="ts">
  import type { Extent } from '../../../engine/contract.ts';
  import Segmented from '../../kit/Segmented.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';

  const { edits } = useEditor();
  const shortcut = keysOf('nextExtent');
  const OPTIONS: { value: Extent; label: string; tip: string; shortcut: string }[] = [
    { value: 'part', label: 'Part', tip: 'The smallest thing under the click', shortcut },
    { value: 'object', label: 'Object', tip: 'The middle one of the three', shortcut },
    { value: 'whole', label: 'Whole', tip: 'The largest thing under the click', shortcut },
  ];
</script>

{#if edits.interaction?.extent}
  <Segmented
    label="Extent"
    options={OPTIONS}
    value={edits.interaction.extent}
    onchange={(extent) => edits.reread({ extent })}
  />
{/if}
