<script lang="ts">
  import type { BackendChoice } from '../../../engine/contract.ts';
  import Disclosure from '../../kit/Disclosure.svelte';
  import { formatPercent } from '../../kit/format.ts';
  import Segmented from '../../kit/Segmented.svelte';
  import Slider from '../../kit/Slider.svelte';
  import Switch from '../../kit/Switch.svelte';
  import { toasts } from '../../kit/toasts.svelte.ts';
  import { backendChoice } from '../../state/preferences.svelte.ts';
  import { QUALITIES } from '../../state/qualities.ts';
  import { useEditor } from '../context.ts';
  import ClickOptions from './ClickOptions.svelte';
  import LevelsOptions from './LevelsOptions.svelte';
  import MemoryOptions from './MemoryOptions.svelte';
  import PlaneOptions from './PlaneOptions.svelte';

  const { connection, project, edits, toolbox, view } = useEditor();
  const settings = $derived(project.state.settings);
  const depth = $derived(project.footage.planes?.depths?.[settings.plane?.channel ?? -1] ?? project.footage.depth);
  /** Until a model has loaded, the settings tell which it will be. */
  const augments = $derived(
    connection.engine.phase === 'ready'
      ? connection.engine.usesMemorySettings
      : settings.quality === 'fast' || settings.tracker !== undefined,
  );

  const BACKENDS: { value: BackendChoice; label: string; tip: string }[] = [
    { value: 'auto', label: 'Automatic', tip: 'The graphics card if there is one, else the processor' },
    { value: 'webgpu', label: 'WebGPU', tip: 'The graphics card' },
    { value: 'wasm', label: 'WASM', tip: 'The processor' },
  ];
  const SEVERAL_SCALES = [1, 1.25];

  function offerReload(): void {
    const action = { label: 'Reload', run: () => location.reload() };
    toasts.show({ tone: 'info', title: 'The backend changes at the next reload', action });
  }
</script>

{#if project.footage.planes}<PlaneOptions planes={project.footage.planes} />{/if}
{#if depth}<LevelsOptions {depth} />{/if}
<div class="quality stack">
  <h3>Quality</h3>
  <Segmented
    label="Quality"
    options={QUALITIES}
    value={settings.quality}
    onchange={(quality) => edits.updateSettings({ quality })}
  />
</div>

{#if project.lastFrame > 0}
  <Disclosure title="Tracking">
    <Switch
      label="Look back for late objects"
      hint="Also in frames before their first reference"
      bind:checked={
        () => settings.lateObjects === 'search', (on) => edits.updateSettings({ lateObjects: on ? 'search' : 'enter' })
      }
    />
    <Switch
      label="Mirror"
      hint="Also tracks the mirror image. Slower"
      checked={settings.mirror}
      onchange={(mirror) => edits.updateSettings({ mirror })}
    />
    <Switch
      label="Multi-scale"
      hint="Also tracks at a larger size. Much slower"
      checked={settings.scales.length > 1}
      onchange={(several) => edits.updateSettings({ scales: several ? SEVERAL_SCALES : [1] })}
    />
    <Switch
      label="Augmented references"
      hint={augments
        ? 'Adds eleven altered copies of each'
        : 'SAM does not use them. For Fast, and XMem++’s checkpoints'}
      disabled={!augments && !settings.augmentReferences}
      checked={settings.augmentReferences}
      onchange={(augmentReferences) => edits.updateSettings({ augmentReferences })}
    />
  </Disclosure>
  <Disclosure title="Memory"><MemoryOptions /></Disclosure>
{/if}
<Disclosure title="Clicks"><ClickOptions /></Disclosure>
<Disclosure title="Display">
  <Slider label="Overlay opacity" min={0} max={1} step={0.05} format={formatPercent} bind:value={view.opacity} />
  <Slider label="Click radius" min={2} max={14} format={(radius) => `${radius} px`} bind:value={toolbox.clickRadius} />
</Disclosure>
<Disclosure title="Backend">
  <Segmented label="Backend" options={BACKENDS} bind:value={backendChoice.value} onchange={offerReload} />
</Disclosure>

<style>
  .quality {
    gap: 6px;
    margin-bottom: 10px;
  }
</style>
