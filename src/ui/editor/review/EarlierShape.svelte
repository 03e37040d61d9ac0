<!-- On the picture: the mask that the latest run replaced. -->
<script lang="ts">
  import { useEditor } from '../context.ts';
  import MaskOutline from '../stage/MaskOutline.svelte';

  const { studio, playhead, view, review } = useEditor();
  const object = $derived(view.masksShown ? review.changes.here?.object : undefined);
</script>

{#if object}
  {#await studio.earlierMask(object, playhead.frame) then mask}
    {#if mask}<MaskOutline {mask} colour="#fff" dashed />{/if}
  {/await}
{/if}
