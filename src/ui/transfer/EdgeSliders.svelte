<script lang="ts">
  import Slider from '../kit/Slider.svelte';

  let {
    grow = $bindable(),
    feather = $bindable(),
    onchange,
  }: { grow: number; feather: number; onchange: () => void } = $props();

  /** In source pixels. */
  const WIDEST_EDGE = 50;
</script>

<div class="edges">
  <Slider
    label="Shrink or grow"
    tip="Moves the edges in the export only. Your masks stay as they are."
    min={-WIDEST_EDGE}
    max={WIDEST_EDGE}
    format={(value) => `${value > 0 ? '+' : ''}${value} px`}
    bind:value={grow}
    {onchange}
  />
  <Slider
    label="Feather"
    tip="Fades the edges over this many pixels each way, in the export only."
    min={0}
    max={WIDEST_EDGE}
    format={(value) => `${value} px`}
    bind:value={feather}
    {onchange}
  />
</div>

<style>
  .edges {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 20px;
  }
</style>
