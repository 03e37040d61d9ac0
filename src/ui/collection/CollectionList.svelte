<!-- The collections, on the home screen. -->
<script lang="ts">
  import { CLIP_STATES, type CollectionSummary } from '../../studio/collections/contract.ts';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import { formatCount, plural } from '../kit/format.ts';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import type { Studio } from '../state/connection.svelte.ts';
  import { formatRoute } from '../state/route.ts';
  import { Task } from '../state/task.svelte.ts';
  import { backUpCollection } from './back-up.ts';
  import Card from './Card.svelte';
  import type { OpenCollections } from './open-collections.ts';
  import { STATES } from './states.ts';

  interface Props {
    studio: Studio;
    open: OpenCollections;
    collections: CollectionSummary[];
    onchange: () => void;
  }

  let { studio, open, collections, onchange }: Props = $props();
  const deleting = new Task();
  const backingUp = new Task();
  let doomed = $state.raw<CollectionSummary>();

  const itemsOf = (collection: CollectionSummary) => [
    {
      label: 'Download a backup',
      disabled: backingUp.running || collection.clips === 0,
      run: () => backingUp.run((job) => backUpCollection(job, studio, collection)),
    },
    { label: 'Delete', danger: true, separated: true, disabled: deleting.running, run: () => (doomed = collection) },
  ];

  async function remove(id: string): Promise<void> {
    await deleting.run((job) => open.delete(job, id));
    onchange();
  }
</script>

<section class="stack" aria-labelledby="collections">
  <h2 id="collections">Collections</h2>
  <TaskProgress task={deleting} label="Deleting" />
  <TaskProgress task={backingUp} label="Backing up" />
  <ul>
    {#each collections as collection (collection.id)}
      {@const { id, name, cover, clips, states } = collection}
      <Card {studio} {name} {cover} items={itemsOf(collection)} href={formatRoute({ collection: id, frame: 0 })}>
        <p class="muted small truncate">{plural(clips, 'clip')} · {formatCount(states.done)} done</p>
        <div class="states">
          {#each CLIP_STATES as state (state)}
            <span style:flex={states[state]} style:background={STATES[state].colour}></span>
          {/each}
        </div>
      </Card>
    {/each}
  </ul>
</section>

{#if doomed}
  {@const { id, name, clips } = doomed}
  <ConfirmDialog
    title="Delete “{name}” and its {plural(clips, 'clip')}?"
    description="Their masks and the copies of their footage are removed from this browser. This cannot be undone."
    action="Delete"
    onconfirm={() => remove(id)}
    onclose={() => (doomed = undefined)}
  />
{/if}

<style>
  h2 {
    font-size: var(--text-large);
  }
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
    gap: 16px;
  }
  .states {
    display: flex;
    height: 5px;
    margin: 8px 6px 2px 0;
    overflow: hidden;
    border-radius: 3px;
  }
</style>
