<script lang="ts">
  import type { Point } from '../../../base/geometry.ts';
  import { useEditor } from '../context.ts';
  import Marks from './Marks.svelte';
  import Picture from './Picture.svelte';

  /** `pointer` is in the stage's coordinates. */
  let { pointer }: { pointer: Point } = $props();
  const { viewport } = useEditor();

  const SIDE = 200;
  const POWER = 4;

  const centre = $derived(viewport.toSource(pointer));
  const scale = $derived(Math.max(3, viewport.scale * POWER));
  const side = $derived(SIDE / scale);
  const window = $derived({ x: centre.x - side / 2, y: centre.y - side / 2, width: side, height: side });
  const inTheWay = $derived(pointer.x > viewport.width - 1.4 * SIDE && pointer.y < 1.4 * SIDE);
</script>

<div class={['magnifier', { left: inTheWay }]} style:width="{SIDE}px" role="img" aria-label="Magnified picture">
  <Picture {window} {scale} />
  <Marks {window} {scale} pointer={centre} />
</div>

<style>
  .magnifier {
    position: absolute;
    top: 20px;
    right: 20px;
    aspect-ratio: 1;
    overflow: hidden;
    border-radius: var(--radius-large);
    outline: 2px solid #fff;
    background: var(--stage);
    box-shadow: var(--shadow);
    pointer-events: none;
  }
  .left {
    right: auto;
    left: 20px;
  }
  .magnifier::after {
    content: '';
    position: absolute;
    inset: calc(50% - 2px);
    border-radius: 50%;
    background: #fff;
    box-shadow: 0 0 0 1px #000;
  }
</style>
