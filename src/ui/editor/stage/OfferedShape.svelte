<!-- A shape that is no mask yet: a wash of colour, with a white outline. -->
<script lang="ts">
  import { outlinePath } from '../../../formats/polygons/rings.ts';
  import type { Size } from '../../../base/geometry.ts';
  import type { CroppedMask } from '../../../masks/types.ts';
  import { useEditor } from '../context.ts';
  import Hairline from './Hairline.svelte';
  import Layer from './Layer.svelte';

  interface Props {
    name: string;
    mask: CroppedMask;
    /** The size of the frame in the mask's pixels, if they are not the source's. */
    frame?: Size;
    colour: string;
    hatched?: boolean;
  }

  const { project, shown } = useEditor();
  const { footage } = project;
  let { name, mask, frame = footage, colour, hatched = false }: Props = $props();
  const hatching = $props.id();
  const path = $derived(outlinePath(mask));
</script>

<Layer {name} window={shown.window}>
  <pattern
    id={hatching}
    width="8"
    height="8"
    patternUnits="userSpaceOnUse"
    patternTransform="rotate(45) scale({1 / shown.scale})"
  >
    <rect width="8" height="8" fill={colour} opacity="0.3" />
    <rect width="3" height="8" fill={colour} opacity="0.65" />
  </pattern>
  <g transform="scale({footage.width / frame.width} {footage.height / frame.height})">
    <path d={path} fill={hatched ? `url(#${hatching})` : colour} fill-opacity={hatched ? 1 : 0.4} />
    <Hairline {path} colour="#fff" />
  </g>
</Layer>
