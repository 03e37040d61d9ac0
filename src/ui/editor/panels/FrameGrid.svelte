<script lang="ts">
  import type { ObjectId } from '../../../masks/types.ts';
  import Button from '../../kit/Button.svelte';
  import { formatCount } from '../../kit/format.ts';
  import FrameCard from './FrameCard.svelte';

  interface Props {
    label: string;
    places: { frame: number; object?: ObjectId }[];
    /** Gives each card a button that removes it. */
    onremove?: (frame: number, object: ObjectId) => void;
  }

  let { label, places, onremove }: Props = $props();

  /** An import can make thousands of references. */
  const PAGE = 40;
  let shown = $state(PAGE);
</script>

<ul aria-label={label}>
  {#each places.slice(0, shown) as { frame, object } (`${frame} ${object}`)}<FrameCard
      {frame}
      {object}
      {onremove}
    />{/each}
</ul>
{#if places.length > shown}
  <Button onclick={() => (shown += PAGE)}>Show more of {formatCount(places.length)}</Button>
{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(116px, 1fr));
    gap: 8px;
  }
</style>
