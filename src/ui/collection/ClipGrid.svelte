<!-- The clips, by state and name. Cards are made as they are scrolled to, so that 500 clips open as fast as 20. -->
<script lang="ts">
  import { foldName } from '../../formats/files/names.ts';
  import { CLIP_STATES, type ClipState, type ClipSummary } from '../../studio/collections/contract.ts';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import { formatCount } from '../kit/format.ts';
  import type { Studio } from '../state/connection.svelte.ts';
  import ClipCard from './ClipCard.svelte';
  import type { Collection } from './collection.svelte.ts';
  import StateLabel from './StateLabel.svelte';
  import { STATES } from './states.ts';

  let { studio, collection }: { studio: Studio; collection: Collection } = $props();

  const CARDS_AT_ONCE = 24;

  let only = $state<ClipState>();
  let search = $state('');
  let shown = $state(CARDS_AT_ONCE);
  let doomed = $state.raw<ClipSummary>();
  const all = $derived(collection.view.clips);
  const matches = ({ name, classes }: ClipSummary) =>
    foldName([name, ...classes].join('\n')).includes(foldName(search));
  const clips = $derived(all.filter((clip) => (!only || clip.state === only) && matches(clip)));

  function showMore(end: HTMLElement): () => void {
    const observer = new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && (shown += CARDS_AT_ONCE));
    observer.observe(end);
    return () => observer.disconnect();
  }
</script>

<section class="stack" aria-label="Clips">
  <div class="filters row" role="group" aria-label="Show">
    <button aria-pressed={!only} onclick={() => (only = undefined)}>
      All <span class="muted numeric">{formatCount(all.length)}</span>
    </button>
    {#each CLIP_STATES as state (state)}
      <button aria-pressed={only === state} data-tip={STATES[state].tip} onclick={() => (only = state)}>
        <StateLabel {state} />
        <span class="muted numeric">{formatCount(all.filter((clip) => clip.state === state).length)}</span>
      </button>
    {/each}
    <input type="search" aria-label="Find clips by name or class" placeholder="Name or class" bind:value={search} />
  </div>
  <ul>
    {#each clips.slice(0, shown) as clip (clip.id)}
      <ClipCard {studio} {collection} {clip} ondelete={() => (doomed = clip)} />
    {/each}
  </ul>
  {#if clips.length > shown}
    {#key shown}<p class="end muted" {@attach showMore}>{formatCount(clips.length - shown)} more</p>{/key}
  {:else if clips.length === 0 && !collection.adding.running}
    <p class="end muted">{all.length > 0 ? 'No clip matches.' : 'Drop videos or folders of frames here.'}</p>
  {/if}
</section>

{#if doomed}
  {@const { id, name } = doomed}
  <ConfirmDialog
    title="Delete “{name}”?"
    description="Its masks and its copy of the footage are removed from this browser. This cannot be undone."
    action="Delete"
    onconfirm={() => collection.deleteClip(id)}
    onclose={() => (doomed = undefined)}
  />
{/if}

<style>
  .filters {
    flex-wrap: wrap;
    gap: 4px;
  }
  button {
    height: var(--control);
    padding: 0 10px;
    border-radius: var(--radius);
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-pressed='true'] {
    background: var(--accent-soft);
  }
  input {
    width: 160px;
    margin-left: auto;
  }
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(200px, 45%), 1fr));
    gap: 14px;
  }
  .end {
    padding: 24px;
    text-align: center;
  }
</style>
