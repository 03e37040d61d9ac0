<script lang="ts">
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import Button from '../kit/Button.svelte';
  import Notice from '../kit/Notice.svelte';
  import type { PageLibrary } from './library.svelte.ts';

  let { library }: { library: PageLibrary } = $props();
</script>

{#if library.hasWork && library.storage && !library.storage.persistent}
  <Notice tone="warning" title="This browser may delete your work">
    <div class="row">
      <p class="spacer">
        Its storage is not protected. A browser clears it when the disk is nearly full or a private window closes, and
        Safari after a week without a visit. Back up what you want to keep.
      </p>
      <Button icon={ShieldCheck} tip="Ask the browser never to clear it by itself" onclick={() => library.protect()}>
        Protect storage
      </Button>
    </div>
  </Notice>
{/if}

<style>
  .row {
    flex-wrap: wrap;
  }
  p {
    min-width: 240px;
  }
</style>
