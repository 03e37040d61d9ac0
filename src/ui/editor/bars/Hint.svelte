<script lang="ts">
  import Lightbulb from '@lucide/svelte/icons/lightbulb';
  import X from '@lucide/svelte/icons/x';
  import { MediaQuery } from 'svelte/reactivity';
  import IconButton from '../../kit/IconButton.svelte';
  import Keys from '../../kit/Keys.svelte';
  import { hints } from '../../state/preferences.svelte.ts';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';
  import { nextStep } from './next-step.ts';

  const { project, toolbox, propagation, completeness, questions, review } = useEditor();
  const touch = new MediaQuery('pointer: coarse');

  const stuck = $derived.by(() => {
    const { unfinished } = completeness;
    const object = unfinished.every(({ obstacle }) => obstacle) && project.object(unfinished[0]?.object);
    return object ? { name: object.name, obstacle: unfinished[0].obstacle } : undefined;
  });
  const { title, text, command } = $derived(
    nextStep({
      tool: toolbox.tool,
      counts: project.masks.counts,
      still: project.lastFrame === 0,
      run: propagation.task.running ? 'running' : propagation.paused ? 'paused' : 'idle',
      touchUp: toolbox.touchUp,
      complete: completeness.isComplete,
      stuck,
      unanswered: questions.all.length,
      problems: review.problems.length,
      approved: review.isSignedOff,
    }),
  );
</script>

{#if hints.value === 'shown'}
  <div class="hint row">
    <span class="bulb"><Lightbulb size={15} /></span>
    <p class="truncate" role="status" aria-label="Next step"><strong>{title}</strong> {text}</p>
    {#if command && !touch.current}<Keys keys={keysOf(command)} />{/if}
    <IconButton icon={X} size="small" label="Hide hints" onclick={() => (hints.value = 'hidden')} />
  </div>
{/if}

<style>
  .hint {
    align-self: center;
    max-width: calc(100% - 24px);
    height: calc(var(--control) + 2px);
    margin-bottom: 10px;
    padding: 0 6px 0 12px;
    border: 1px solid var(--line);
    border-radius: 20px;
    background: var(--surface);
    color: var(--muted);
  }
  /* A prompt's other readings, or the answers for a shot, are offered in its place. */
  .hint:global(:has(+ .offers)) {
    visibility: hidden;
  }
  .bulb {
    display: flex;
    color: var(--accent-text);
  }
  strong {
    color: var(--text);
    font-weight: 600;
  }
</style>
