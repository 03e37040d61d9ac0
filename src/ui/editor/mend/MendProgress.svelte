<!-- Shows a mend once it has taken a while. Escape cancels it. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import TaskProgress from '../../kit/TaskProgress.svelte';
  import { useEditor } from '../context.ts';

  const SHOWN_AFTER_MS = 400;

  const { mending } = useEditor();
  let shown = $state(false);

  onMount(() => {
    const timer = setTimeout(() => (shown = true), SHOWN_AFTER_MS);
    return () => clearTimeout(timer);
  });
</script>

<svelte:window onkeydowncapture={({ key }) => key === 'Escape' && mending.cancel()} />

{#if shown && mending.tasks[0]}
  <div class="progress floating"><TaskProgress task={mending.tasks[0]} label="Mending" /></div>
{/if}

<style>
  .progress {
    position: fixed;
    inset: 104px 0 auto;
    width: min(380px, 100vw - 32px);
    margin: auto;
    padding: 10px 12px;
  }
</style>
