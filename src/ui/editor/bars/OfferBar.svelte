<!-- A few choices over the picture, in the place of the hint. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  let { label, children }: { label: string; children: Snippet } = $props();
</script>

<div class="offers floating row" role="group" aria-label={label}>{@render children()}</div>

<style>
  .offers {
    position: absolute;
    z-index: 1;
    bottom: 6px;
    left: 50%;
    flex-wrap: wrap;
    justify-content: center;
    width: max-content;
    max-width: calc(100% - 24px);
    padding: 4px 4px 4px 12px;
    translate: -50%;
  }
</style>
