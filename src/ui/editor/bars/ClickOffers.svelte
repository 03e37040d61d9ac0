<!-- Over the picture: how else the prompt just made can stand to the masks that were there. -->
<script lang="ts">
  import Button from '../../kit/Button.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';
  import OfferBar from './OfferBar.svelte';

  const { project, edits, objects, commands } = useEditor();
  const owners = $derived(project.state.objects.filter(({ id }) => edits.interaction?.withheld.includes(id)));
  const holder = $derived(objects.current?.parent ? undefined : project.object(edits.interaction?.inside));
  const hasReplaced = $derived(commands.keepBoth.enabled?.());
</script>

{#if hasReplaced || holder || owners.length > 0}
  <OfferBar label="Other readings">
    {#if hasReplaced}
      <span class="muted truncate">This replaced the tracked mask</span>
      <Button
        tip="Keep that too, with this as a further part. Shift-click adds a part at once"
        shortcut={keysOf('keepBoth')}
        onclick={commands.keepBoth.run}
      >
        Keep both
      </Button>
    {/if}
    {#if holder}
      <span class="muted truncate">It lies in {holder.name}</span>
      <Button
        tip="A part always lies on top of its parent, and both stay whole"
        onclick={() => objects.update(objects.current!.id, { parent: holder.id })}
      >
        Make it a part
      </Button>
    {/if}
    {#if owners.length > 0}
      <span class="muted truncate">It kept off {owners.map(({ name }) => name).join(', ')}</span>
      <Button tip="Lay the whole shape over them" onclick={() => edits.reread({ take: true })}>Take overlap</Button>
    {/if}
  </OfferBar>
{/if}
