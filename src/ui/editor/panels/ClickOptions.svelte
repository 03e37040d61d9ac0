<script lang="ts">
  import type { ClickSettings } from '../../../engine/contract.ts';
  import Button from '../../kit/Button.svelte';
  import Slider from '../../kit/Slider.svelte';
  import Switch from '../../kit/Switch.svelte';
  import { useEditor } from '../context.ts';

  const { connection, project, edits } = useEditor();
  const changed = $derived(project.state.settings.clicks);
  const values = $derived(connection.engine.phase === 'ready' && { ...connection.engine.clickDefaults, ...changed });

  const isSam = $derived(connection.engine.phase === 'ready' && connection.engine.previewsClicks);

  const change = (changes: Partial<ClickSettings>) => edits.updateClicks({ ...changed, ...changes });
</script>

{#if values}
  <Slider
    label="Threshold"
    tip="Lower takes more of the uncertain pixels, for the clicks in view and those to come"
    min={0.05}
    max={0.95}
    step={0.01}
    format={(threshold) => threshold.toFixed(2)}
    value={values.threshold}
    onchange={(threshold) => change({ threshold })}
  />
  {#if !isSam}<Switch
      label="Mirror"
      hint="Averages with the mirror image"
      checked={values.mirror}
      onchange={(mirror) => change({ mirror })}
    />{/if}
  <Switch
    label="Zoom-in"
    hint="Looks closely at small objects"
    checked={values.zoomIn}
    onchange={(zoomIn) => change({ zoomIn })}
  />
  {#if values.zoomIn && !isSam}
    <Slider
      label="Clicks before zoom-in"
      tip="At −1, the first view is scaled to the target size too"
      min={-1}
      max={10}
      value={values.skipClicks}
      onchange={(skipClicks) => change({ skipClicks })}
    />
    <Slider
      label="Target size"
      tip="The side that the crop is scaled to"
      min={100}
      max={1000}
      step={4}
      format={(side) => `${side} px`}
      value={values.targetSize}
      onchange={(targetSize) => change({ targetSize })}
    />
    <Slider
      label="Expansion"
      tip="How much larger than the object the crop is"
      min={1}
      max={2}
      step={0.05}
      format={(factor) => `× ${factor.toFixed(2)}`}
      value={values.expansion}
      onchange={(expansion) => change({ expansion })}
    />
  {/if}
  {#if values.refinementSteps !== undefined}
    <Slider
      label="Refinement steps"
      tip="The most L-BFGS steps after a click. 0 turns f-BRS off"
      min={0}
      max={100}
      value={values.refinementSteps}
      onchange={(refinementSteps) => change({ refinementSteps })}
    />
  {/if}
  {#if values.networkClicks !== undefined}
    <Slider
      label="Clicks given to the network"
      tip="Later clicks act through refinement alone"
      min={1}
      max={24}
      value={values.networkClicks}
      onchange={(networkClicks) => change({ networkClicks })}
    />
  {/if}
  <Button disabled={Object.keys(changed).length === 0} onclick={() => edits.updateClicks({})}>
    Restore the defaults
  </Button>
{:else}
  <p class="muted">These appear once the model has loaded.</p>
{/if}
