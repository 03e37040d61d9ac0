<script lang="ts">
  import Film from '@lucide/svelte/icons/film';
  import type { Studio } from '../state/connection.svelte.ts';

  let props: { studio: Studio; project: string | undefined } = $props();
  /** A new list of the same clips must not fetch their pictures again. */
  const project = $derived(props.project);
  let url = $state<string>();

  $effect(() => {
    // The icon stands in for a clip that was deleted meanwhile.
    const loading = (project ? props.studio.clipThumbnail(project) : Promise.resolve(undefined)).then(
      (blob) => (url = blob && URL.createObjectURL(blob)),
      () => undefined,
    );
    return () => void loading.then((made) => made && URL.revokeObjectURL(made));
  });
</script>

<div class="muted">
  {#if url}<img alt="" src={url} />{:else}<Film size={24} />{/if}
</div>

<style>
  div {
    display: flex;
    align-items: center;
    justify-content: center;
    aspect-ratio: 16 / 9;
    overflow: hidden;
    background: var(--stage);
  }
  img {
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
</style>
