<!-- The Points tool's points, and the edge as it will be if the one that is being moved is dropped. -->
<script lang="ts">
  import type { Point } from '../../../base/geometry.ts';
  import { useEditor } from '../context.ts';
  import Hairline from './Hairline.svelte';
  import { moved, placeOf } from './handles.ts';
  import Layer from './Layer.svelte';

  const { points, shown } = useEditor();
  const { chosen, target } = $derived(points);
  const rings = $derived(chosen && target ? moved(points.rings, chosen, target).rings : points.rings);

  const pair = ({ x, y }: Point): string => `${x} ${y}`;
  const edge = $derived(rings.map((ring) => `M${ring.flat().map(pair).join(' ')}Z`).join(''));
  const dots = $derived(rings.flatMap((ring) => ring.map(([at]) => `M${pair(at)}h0`)).join(''));
</script>

{#snippet discs(path: string, diameter: number, fill: string, rim: string)}
  <path d={path} stroke={rim} stroke-width={(diameter + 2) / shown.scale} />
  <path d={path} stroke={fill} stroke-width={diameter / shown.scale} />
{/snippet}

<Layer name="point-handles" window={shown.window}>
  <Hairline path={edge} colour="#fff" dashed />
  <g stroke-linecap="round">
    {@render discs(dots, 5, '#fff', '#000')}
    {#if chosen}{@render discs(`M${pair(placeOf(rings, chosen))}h0`, 10, '#2882ff', '#fff')}{/if}
  </g>
</Layer>
