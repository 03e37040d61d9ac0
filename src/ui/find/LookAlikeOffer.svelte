<script lang="ts">
  import OfferBar from '../editor/bars/OfferBar.svelte';
  import { useEditor } from '../editor/context.ts';
  import { keysOf } from '../editor/shortcuts.ts';
  import Button from '../kit/Button.svelte';
  import Spinner from '../kit/Spinner.svelte';

  const { lookAlikes, objects } = useEditor();
  const { offer } = $derived(lookAlikes);
</script>

<OfferBar label="Look-alikes">
  <span class="words row" role="status">
    {#if offer}
      <span class="truncate">{offer.masks.length} more like {objects.current?.name}.</span>
      <span class="muted truncate">Click a wrong one to leave it out.</span>
    {:else}
      <Spinner /><span class="muted truncate">Looking for more like {objects.current?.name}</span>
    {/if}
  </span>
  {#if offer}
    <Button
      variant="primary"
      tip="Make an object of each"
      shortcut={keysOf('finish')}
      onclick={() => lookAlikes.accept()}
    >
      Add {offer.masks.length}
    </Button>
  {/if}
  <Button variant="ghost" shortcut={keysOf('cancel')} onclick={() => lookAlikes.dismiss()}>Cancel</Button>
</OfferBar>

<style>
  .words {
    min-width: 0;
  }
</style>
