<!-- Over the picture: whether the current object is in this shot. -->
<script lang="ts">
  import Button from '../../kit/Button.svelte';
  import Spinner from '../../kit/Spinner.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf, SHORTCUTS } from '../shortcuts.ts';
  import OfferBar from './OfferBar.svelte';

  const { project, questions, playhead, sketch } = useEditor();
  const { asked, proposal, isLooking } = $derived(questions);
</script>

{#if asked && playhead.motion === 'still' && !sketch.draft}
  <OfferBar label="Unanswered shot">
    <span class="question row" role="status">
      {#if isLooking}
        <Spinner /><span class="muted truncate">Looking for {asked.name}</span>
      {:else if proposal}
        <span class="truncate">Is this {asked.name}?</span><span class="muted">
          {proposal.isSure ? 'If not, mark it.' : 'It is a doubtful guess.'}
        </span>
      {:else if project.source === 'missing'}
        <span class="truncate">{asked.name} cannot be looked for without the footage.</span>
      {:else}
        <span class="truncate">{asked.name} was not found.</span><span class="muted">Mark it if it is here.</span>
      {/if}
    </span>
    <Button
      variant={proposal?.isSure ? 'primary' : 'secondary'}
      tip="Make this mask a reference, for the whole shot"
      shortcut={keysOf('finish')}
      disabled={!proposal}
      onclick={() => questions.accept()}
    >
      Accept
    </Button>
    <Button tip={SHORTCUTS.notInShot.label} shortcut={keysOf('notInShot')} onclick={() => questions.notInThisShot()}>
      Not in this shot
    </Button>
    {#if questions.ownShots.length > 1}
      <Button
        variant="ghost"
        tip={SHORTCUTS.notInOtherShots.label}
        shortcut={keysOf('notInOtherShots')}
        onclick={() => questions.notInOtherShots()}
      >
        Nor in any other
      </Button>
    {/if}
  </OfferBar>
{/if}

<style>
  /* The buttons stay where they are when the answer comes. */
  .question {
    min-width: 17rem;
    white-space: nowrap;
  }
</style>
