<!-- Other readings of the prompt just made: a smaller or larger thing, or with the pixels that other objects hold. -->
<script lang="ts">
  import type { Extent } from '../../../engine/contract.ts';
  import Button from '../../kit/Button.svelte';
  import Segmented from '../../kit/Segmented.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';

  const { project, edits } = useEditor();
  const shortcut = keysOf('nextExtent');
  const OPTIONS: { value: Extent; label: string; tip: string; shortcut: string }[] = [
    { value: 'part', label: 'Part', tip: 'The smallest thing under the click', shortcut },
    { value: 'object', label: 'Object', tip: 'The middle one of the three', shortcut },
    { value: 'whole', label: 'Whole', tip: 'The largest thing under the click', shortcut },
  ];
  const owners = $derived(project.state.objects.filter(({ id }) => edits.interaction?.withheld.includes(id)));
</script>

{#if edits.interaction?.extent}
  <Segmented
    label="Extent"
    options={OPTIONS}
    value={edits.interaction.extent}
    onchange={(extent) => edits.reread({ extent })}
  />
{/if}
{#if owners.length > 0}
  <Button
    tip="Part of this shape belongs to {owners.map(({ name }) => name).join(', ')}, and was left there. This takes it"
    onclick={() => edits.reread({ take: true })}
  >
    Take overlap
  </Button>
{/if}
