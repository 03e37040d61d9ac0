<!-- A mask's edge on the stage, as a hairline. -->
<script lang="ts">
  import { outlinePath } from '../../../formats/polygons/rings.ts';
  import type { CroppedMask } from '../../../masks/types.ts';
  import { useEditor } from '../context.ts';
  import Hairline from './Hairline.svelte';
  import Layer from './Layer.svelte';

  let { mask, colour, dashed }: { mask: CroppedMask; colour: string; dashed?: boolean } = $props();
  const { shown } = useEditor();
  const path = $derived(outlinePath(mask));
</script>

<Layer name="mask-outline" window={shown.window}><Hairline {path} {colour} {dashed} /></Layer>
