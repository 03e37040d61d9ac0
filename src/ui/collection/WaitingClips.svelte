<!-- The clips that were dropped and are not in the collection, and why. -->
<script lang="ts">
  import { listSome } from '../../formats/reading/wording.ts';
  import Button from '../kit/Button.svelte';
  import { plural } from '../kit/format.ts';
  import Notice from '../kit/Notice.svelte';
  import type { Collection } from './collection.svelte.ts';

  let { collection }: { collection: Collection } = $props();
  const { waiting } = $derived(collection.view);
  const unread = $derived(waiting.filter(({ problem }) => !problem).map(({ name }) => name));
</script>

{#if waiting.length > 0 && !collection.adding.running}
  <Notice tone="warning" title="{plural(waiting.length, 'clip')} {waiting.length === 1 ? 'was' : 'were'} not added">
    <div class="row">
      <ul class="spacer">
        {#if unread.length > 0}
          <li>Adding stopped before {listSome(unread)}. Drop the same files again: the clips that are here stay.</li>
        {/if}
        {#each waiting as { name, problem }, i (i)}
          {#if problem}<li>{name}: {problem}</li>{/if}
        {/each}
      </ul>
      <Button onclick={() => collection.dismissWaiting()}>Dismiss</Button>
    </div>
  </Notice>
{/if}
