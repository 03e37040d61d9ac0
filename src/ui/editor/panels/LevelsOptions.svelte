<!-- For footage deeper than 8 bits: the stored values that are shown, and tracked, as black and white. -->
<script lang="ts">
  import type { Depth, Levels } from '../../../media/contract.ts';
  import Button from '../../kit/Button.svelte';
  import Slider from '../../kit/Slider.svelte';
  import { useEditor } from '../context.ts';

  let { depth }: { depth: Depth } = $props();
  const { project, edits } = useEditor();

  const STEPS = 1000;
  const own = $derived(project.state.settings.levels);
  const levels = $derived(own ?? depth.automatic);
  /** A dead pixel widens the range, and would leave the useful part too short to drag in. */
  const bounds = $derived.by(() => {
    const { automatic, range } = depth;
    const span = automatic.high - automatic.low;
    const min = Math.min(own?.low ?? Infinity, Math.max(range.low - span / 2, automatic.low - 4 * span));
    const max = Math.max(own?.high ?? -Infinity, Math.min(range.high + span / 2, automatic.high + 4 * span));
    const isWhole = Number.isInteger(range.low) && Number.isInteger(range.high) && span > 8;
    return isWhole ? { min: Math.floor(min), max: Math.ceil(max), step: 1 } : { min, max, step: (max - min) / STEPS };
  });
  const format = (value: number) => String(Number(value.toPrecision(6)));

  /** The other level makes way, so that black stays below white. */
  function set(side: keyof Levels, value: number): void {
    const { step } = bounds;
    const low = side === 'low' ? value : Math.min(levels.low, value - step);
    const high = side === 'high' ? value : Math.max(levels.high, value + step);
    void edits.updateSettings({ levels: { low, high } });
  }
</script>

<section class="stack" aria-label="Levels">
  <div class="row">
    <h3 class="spacer">Levels</h3>
    <Button variant="ghost" disabled={!own} onclick={() => edits.updateSettings({ levels: undefined })}>
      Automatic
    </Button>
  </div>
  <Slider
    label="Black"
    tip="Values up to this are black"
    {...bounds}
    {format}
    value={levels.low}
    onchange={(value) => set('low', value)}
  />
  <Slider
    label="White"
    tip="Values from this on are white"
    {...bounds}
    {format}
    value={levels.high}
    onchange={(value) => set('high', value)}
  />
</section>

<style>
  section {
    gap: 8px;
    padding-bottom: 10px;
  }
</style>
