<!-- What lies over the picture: prompts, the shape being drawn, and the brush's outline. -->
<script lang="ts">
  import type { Box, Point } from '../../../base/geometry.ts';
  import { davisColour } from '../../../masks/palette.ts';
  import { displayColour } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import Layer from './Layer.svelte';
  import ShapeMark from './ShapeMark.svelte';

  /** `pointer` is in source pixels. */
  let { window, scale, pointer }: { window: Box; scale: number; pointer?: Point } = $props();
  const { sketch, toolbox, objects, playhead, view } = useEditor();

  const unit = $derived(1 / scale);
  const colour = $derived(displayColour(objects.current?.colour ?? davisColour(1)));
  const look = $derived({ unit, colour, clickRadius: toolbox.clickRadius });
  const shapes = $derived([
    ...(view.masksShown ? sketch.prompts : []),
    ...sketch.sent.filter(({ frame }) => frame === playhead.frame).map(({ shape }) => shape),
  ]);
</script>

<Layer {window}>
  <g stroke-linecap="round">
    {#each shapes as shape (shape)}<ShapeMark {shape} {...look} />{/each}
    {#if sketch.draft}<ShapeMark shape={sketch.draft} next={pointer} {...look} />{/if}
    {#if pointer && toolbox.paints}
      {@const outline = { cx: pointer.x, cy: pointer.y, r: toolbox.brushSize / 2 }}
      <circle {...outline} stroke="#0009" stroke-width={3 * unit} />
      <circle {...outline} stroke="#fff" stroke-width={1.25 * unit} />
    {/if}
  </g>
</Layer>
