<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import LayoutGrid from '@lucide/svelte/icons/layout-grid';
  import Button from '../../kit/Button.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import SuggestionsPanel from '../panels/SuggestionsPanel.svelte';
  import EventList from './EventList.svelte';
  import { describeEvent } from './wording.ts';

  const { project, completeness, propagation, review } = useEditor();
  const { problems } = $derived(review);
  const { changes } = review;
</script>

<div class="stack">
  {#if problems.length > 0}
    <EventList
      label="Problems, worst first"
      events={problems}
      current={review.here}
      describe={(problem) => describeEvent(problem, project)}
      onopen={(problem) => review.open(problem)}
    />
  {:else if review.isSignedOff}
    <p class="signed row"><CircleCheck size={15} />Every mask is approved.</p>
  {:else if completeness.isComplete && !propagation.task.running}
    <p class="muted">No problem was found. A slow drift raises none, so look before you approve.</p>
    <div class="row">
      <CommandButton command="closeUps" icon={LayoutGrid} text="Close-ups" variant="primary" />
      <Button icon={CircleCheck} onclick={() => review.approve(review.unapproved(project.trim))}>Approve all</Button>
    </div>
  {:else}
    <p class="muted">Where an object is lost, jumps or swaps with another, it is listed here.</p>
  {/if}
  {#if changes.all.length > 0}
    <h3 class="small muted">Changed by the latest run</h3>
    <EventList
      label="Changes of the latest run"
      events={changes.all}
      current={changes.here}
      describe={({ object }) => project.object(object)?.name ?? ''}
      onopen={(change) => changes.open(change)}
    />
  {/if}
  <hr />
  <SuggestionsPanel />
</div>

<style>
  .signed {
    color: var(--success);
  }
  hr {
    margin: 0;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
