<!-- The objects' edges as hairlines, and the onion skin. An object that becomes the chosen one lights up. -->
<script lang="ts">
  import type { Box } from '../../../base/geometry.ts';
  import { swatchColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import { type Edges, ONION_COLOURS } from './edges.ts';
  import Hairline from './Hairline.svelte';
  import Layer from './Layer.svelte';

  let { edges, window }: { edges: Edges; window: Box } = $props();
  const { objects } = useEditor();
  const colours = $derived(new Map(objects.all.map(({ id, colour }) => [id, swatchColour(colour)])));
  const chosen = $derived(objects.current?.id);
</script>

<Layer name="outlines" {window}>
  {#each edges.onion as path, side (side)}
    {#if path}<Hairline {path} colour={ONION_COLOURS[side]} dashed />{/if}
  {/each}
  {#each edges.outlines as { object, path } (object)}
    <Hairline {path} colour={colours.get(object) ?? 'none'} />
  {/each}
  {#key chosen}
    <path class="flash" d={edges.outlines.find(({ object }) => object === chosen)?.path} />
  {/key}
</Layer>

<style>
  .flash {
    visibility: hidden;
    stroke: var(--accent);
    stroke-width: 5;
    vector-effect: non-scaling-stroke;
    animation: flash 0.7s ease-in;
  }
  @keyframes flash {
    from {
      visibility: visible;
    }
    to {
      opacity: 0;
    }
  }
</style>
