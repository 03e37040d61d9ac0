<!-- Over the picture: the problem or the change in view, and what can be done about it. -->
<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import Button from '../../kit/Button.svelte';
  import { describeRange } from '../../kit/format.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import OfferBar from '../bars/OfferBar.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';
  import { describeEvent } from './wording.ts';

  const { project, playhead, sketch, edits, review } = useEditor();
  const { changes } = review;
  const isQuiet = $derived(playhead.motion === 'still' && !sketch.draft && !edits.interaction);
</script>

{#if isQuiet && changes.here}
  {@const range = playhead.range ?? changes.here}
  {@const { frame } = playhead}
  <OfferBar label="Change of the latest run">
    <span class="muted" role="status">The latest run changed this mask. It was the dashed one.</span>
    {#if range.first < range.last}
      <Button onclick={() => changes.takeBack({ first: frame, last: frame })}>Take back this frame</Button>
    {/if}
    <Button tip="No run changes them again" shortcut={keysOf('takeOffer')} onclick={() => changes.takeBack()}>
      Take back {describeRange(range)}
    </Button>
    <IconButton icon={X} size="small" label="Stop comparing" onclick={() => (changes.compares = false)} />
  </OfferBar>
{:else if isQuiet && review.here}
  <OfferBar label="Problem">
    <span class="event row" role="status">
      <TriangleAlert size={15} />
      <span class="truncate">{describeEvent(review.here, project)}</span>
      <span class="muted numeric">{describeRange(review.here)}</span>
    </span>
    {#each review.mends as mend, index (mend.label)}
      <Button
        variant={index === 0 ? 'primary' : 'secondary'}
        tip={mend.tip}
        shortcut={index === 0 ? keysOf('takeOffer') : undefined}
        onclick={() => review.mend(mend)}
      >
        {mend.label}
      </Button>
    {/each}
    <Button tip="Approve it, and go on" shortcut={keysOf('approve')} onclick={() => review.approveHere()}>
      It is right
    </Button>
    {#if review.problems.length > 1}
      <Button variant="ghost" tip="Next problem" shortcut={keysOf('nextProblem')} onclick={() => review.next()}>
        Skip
      </Button>
    {/if}
  </OfferBar>
{/if}

<style>
  .event {
    min-width: 0;
    margin-right: 4px;
    white-space: nowrap;
  }
  .event :global(svg) {
    flex: none;
    color: var(--warning);
  }
</style>
