<!-- For a clip of a collection: its neighbours, and its state. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { untrack } from 'svelte';
  import StateLabel from '../../collection/StateLabel.svelte';
  import Button from '../../kit/Button.svelte';
  import { formatCount } from '../../kit/format.ts';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';

  const { project, clips, propagation } = useEditor();

  /** Long enough for a run of edits to cost one look at the collection. */
  const QUIET_MS = 400;

  $effect(() => {
    void [project.masks, project.state];
    if (propagation.task.running) return;
    const timer = setTimeout(() => untrack(() => clips.collection?.refresh()), QUIET_MS);
    return () => clearTimeout(timer);
  });
</script>

{#if clips.current}
  <nav class="row" aria-label="Clips">
    <CommandButton command="previousClip" icon={ChevronLeft} />
    <span class="muted numeric">{formatCount(clips.index + 1)} of {formatCount(clips.all.length)}</span>
    <CommandButton command="nextClip" icon={ChevronRight} />
    <span class="state small"><StateLabel state={clips.current.state} /></span>
    {#if clips.current.state === 'done'}
      <Button variant="ghost" tip="Mark this clip as not done" onclick={() => clips.setDone(false)}>Reopen</Button>
    {:else}
      <CommandButton command="finishClip" icon={Check} text="Mark done" />
    {/if}
  </nav>
{/if}

<style>
  nav {
    flex: none;
    gap: 2px;
    white-space: nowrap;
  }
  .state {
    min-width: 84px;
    padding-left: 6px;
  }
</style>
