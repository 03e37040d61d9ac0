<script lang="ts">
  import Cpu from '@lucide/svelte/icons/cpu';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import Zap from '@lucide/svelte/icons/zap';
  import Button from '../../kit/Button.svelte';
  import { formatTime, plural } from '../../kit/format.ts';
  import Notice from '../../kit/Notice.svelte';
  import Popover from '../../kit/Popover.svelte';
  import Spinner from '../../kit/Spinner.svelte';
  import OfflineStatus from '../../offline/OfflineStatus.svelte';
  import { useEditor } from '../context.ts';

  const { connection, project } = useEditor();
  const { width, height, frameCount, duration, kind, notes } = project.footage;
  const engine = $derived(connection.engine);

  const look = $derived.by(() => {
    if (engine.phase === 'failed') return { icon: TriangleAlert, text: 'Model unavailable' };
    if (engine.phase === 'idle') return { icon: Cpu, text: 'Model' };
    if (engine.phase !== 'ready') return { text: 'Loading the model' };
    return engine.backend.name === 'webgpu' ? { icon: Zap, text: 'WebGPU' } : { icon: Cpu, text: 'WASM' };
  });
</script>

<Popover label="Status">
  {#snippet trigger(props)}
    <Button {...props} variant="ghost" icon={look.icon} tip="The model, where it runs, and the footage">
      {#if !look.icon}<Spinner />{/if}
      <span class={{ failed: engine.phase === 'failed' }}>{look.text}</span>
    </Button>
  {/snippet}

  {#if engine.phase === 'failed'}
    <Notice tone="error">{engine.message} Brush, eraser, polygon, import and export still work.</Notice>
  {:else if engine.phase !== 'ready'}
    <p class="muted">The model has not loaded yet. Brush, eraser and polygon work without it.</p>
  {/if}
  <dl>
    {#if engine.phase === 'ready'}
      <dt>Tracker</dt>
      <dd>{engine.tracker}</dd>
      <dt>Runs on</dt>
      <dd>{engine.backend.name === 'webgpu' ? 'The graphics card' : 'The processor'}, {engine.backend.detail}</dd>
    {/if}
    <dt>Footage</dt>
    <dd>{width} × {height}, {plural(frameCount, 'frame')}{kind === 'video' ? `, ${formatTime(duration)}` : ''}</dd>
  </dl>
  {#if engine.phase === 'ready' && engine.backend.notice}<Notice>{engine.backend.notice}</Notice>{/if}
  {#each engine.phase === 'ready' ? engine.notes : [] as note (note)}<Notice>{note}</Notice>{/each}
  {#each notes as note (note)}<Notice>{note}</Notice>{/each}
  <OfflineStatus />
</Popover>

<style>
  .failed {
    color: var(--danger);
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 4px 16px;
  }
  dt {
    color: var(--muted);
  }
</style>
