<script lang="ts">
  import type { MemorySettings } from '../../../engine/contract.ts';
  import Button from '../../kit/Button.svelte';
  import { formatBytes, formatCount, plural } from '../../kit/format.ts';
  import ProgressBar from '../../kit/ProgressBar.svelte';
  import Slider from '../../kit/Slider.svelte';
  import { attempt } from '../../state/problems.ts';
  import { useEditor } from '../context.ts';

  const { studio, connection, project, edits, propagation } = useEditor();
  const changed = $derived(project.state.settings.memory);
  const values = $derived(connection.engine.phase === 'ready' && { ...connection.engine.memoryDefaults, ...changed });

  const adjustable = $derived(connection.engine.phase === 'ready' && connection.engine.usesMemorySettings);

  const SLIDERS: { key: keyof MemorySettings; label: string; tip: string; min: number; max: number; step?: number }[] =
    [
      { key: 'memoryEvery', label: 'Remember every', tip: 'r: the frames between two memory frames', min: 1, max: 100 },
      {
        key: 'minWorkingFrames',
        label: 'Fewest working frames',
        tip: 'T min: left after consolidation',
        min: 1,
        max: 99,
      },
      {
        key: 'maxWorkingFrames',
        label: 'Most working frames',
        tip: 'T max: consolidation starts here',
        min: 2,
        max: 100,
      },
      { key: 'prototypes', label: 'Prototypes', tip: 'P: made by each consolidation', min: 0, max: 1280, step: 32 },
      {
        key: 'maxLongTermElements',
        label: 'Long-term size',
        tip: 'L max, in elements',
        min: 1000,
        max: 100_000,
        step: 1000,
      },
      { key: 'topK', label: 'Top-k', tip: 'The memory elements that each position reads', min: 1, max: 100 },
    ];

  /** Moving one bound of working memory past the other takes that one along. */
  function change(present: MemorySettings, key: keyof MemorySettings, value: number): void {
    const memory = { ...changed, [key]: value };
    if (key === 'minWorkingFrames' && value >= present.maxWorkingFrames) memory.maxWorkingFrames = value + 1;
    if (key === 'maxWorkingFrames' && value <= present.minWorkingFrames) memory.minWorkingFrames = value - 1;
    void edits.updateSettings({ memory });
  }
</script>

{#snippet gauge(label: string, used: number, limit: number, amount = `${formatCount(used)} of ${formatCount(limit)}`)}
  <div class="gauge small">
    <p class="row"><span class="spacer">{label}</span><span class="muted numeric">{amount}</span></p>
    <ProgressBar {label} value={used / limit} />
  </div>
{/snippet}

{#if values}
  {@const {
    workingFrames = 0,
    longTermElements = 0,
    referenceFrames = 0,
    cachedFrames = 0,
    cacheBytes = 0,
  } = connection.memory ?? {}}
  <div class="gauges stack">
    <p class="row small">
      <span class="spacer">Permanent memory</span><span class="muted">{plural(referenceFrames, 'reference')}</span>
    </p>
    {#if adjustable}
      {@render gauge('Working memory', workingFrames, values.maxWorkingFrames)}
      {@render gauge('Long-term memory', longTermElements, values.maxLongTermElements)}
    {/if}
    {@render gauge(
      'Cached features',
      cachedFrames,
      project.footage.frameCount,
      `${plural(cachedFrames, 'frame')}, ${formatBytes(cacheBytes)}`,
    )}
    <Button
      tip="Forget the tracked frames. References and masks stay"
      disabled={propagation.task.running}
      onclick={() => attempt(studio.clearMemory())}
    >
      Clear memory
    </Button>
  </div>
  {#each adjustable ? SLIDERS : [] as { key, ...slider } (key)}
    <Slider {...slider} format={formatCount} value={values[key]} onchange={(value) => change(values, key, value)} />
  {:else}
    <p class="muted small">SAM’s memory has no settings. Those of XMem++ appear at Fast, and with its checkpoints.</p>
  {/each}
  <Button disabled={Object.keys(changed).length === 0} onclick={() => edits.updateSettings({ memory: {} })}>
    Restore the defaults
  </Button>
{:else}
  <p class="muted">These appear once the model has loaded.</p>
{/if}

<style>
  .gauges {
    gap: 10px;
    padding: 10px;
    border-radius: var(--radius);
    background: var(--sunken);
  }
  .gauge {
    display: grid;
    gap: 3px;
  }
</style>
