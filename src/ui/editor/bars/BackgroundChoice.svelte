<script lang="ts">
  import ImagePlus from '@lucide/svelte/icons/image-plus';
  import Button from '../../kit/Button.svelte';
  import Segmented from '../../kit/Segmented.svelte';
  import { useEditor } from '../context.ts';
  import type { BackgroundKind } from '../state/cut-out-look.svelte.ts';

  /** With `opaque`, transparency is not offered, and counts as the colour. */
  let { opaque = false }: { opaque?: boolean } = $props();
  const { view } = useEditor();
  const { look } = view;

  const KINDS: { value: BackgroundKind; label: string; tip: string }[] = [
    { value: 'none', label: 'None', tip: 'Transparent, shown as a checkerboard' },
    { value: 'colour', label: 'Colour', tip: 'One colour' },
    { value: 'blur', label: 'Blur', tip: 'The frame, out of focus' },
    { value: 'layer', label: 'Picture', tip: 'A picture of yours, scaled to cover the frame' },
  ];
  const kind = $derived(opaque && look.kind === 'none' ? 'colour' : look.kind);

  function choose(chosen: BackgroundKind): void {
    look.kind = chosen;
    if (chosen === 'layer' && !view.layer) void view.pickLayer();
  }
</script>

<div class="choice row">
  <Segmented label="Background" options={opaque ? KINDS.slice(1) : KINDS} bind:value={() => kind, choose} />
  {#if kind === 'colour'}
    <input type="color" aria-label="Background colour" bind:value={look.colour} />
  {:else if kind === 'layer'}
    <Button icon={ImagePlus} tip="Choose the picture behind the objects" onclick={() => view.pickLayer()}>
      <span class="name truncate">{view.layer ?? 'Choose'}</span>
    </Button>
  {/if}
</div>

<style>
  .choice {
    flex-wrap: wrap;
  }
  input {
    width: 40px;
    height: var(--control);
    padding: 0 2px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius-small);
    background: var(--sunken);
    cursor: pointer;
  }
  .name {
    max-width: 140px;
  }
</style>
