<!-- What a click at the pointer would select: a wash of blue, with a white outline. -->
<script lang="ts">
  import type { Box } from '../../../base/geometry.ts';
  import type { Matte } from '../../../masks/types.ts';
  import { useEditor } from '../context.ts';

  let { shape, window }: { shape: Matte; window: Box } = $props();
  const { width, height } = useEditor().project.footage;
  const [WASH, OUTLINE] = [
    [40, 130, 255, 100],
    [255, 255, 255, 230],
  ];

  function paint(canvas: HTMLCanvasElement): void {
    const [{ data }, image] = [shape, new ImageData((canvas.width = shape.width), (canvas.height = shape.height))];
    for (let i = 0; i < data.length; i++) {
      if (!data[i]) continue;
      const inside = data[i - 1] && data[i + 1] && data[i - shape.width] && data[i + shape.width];
      image.data.set(inside ? WASH : OUTLINE, 4 * i);
    }
    canvas.getContext('2d')!.putImageData(image, 0, 0);
  }
</script>

<canvas
  class="hover-shape"
  aria-hidden="true"
  style:left="{(-100 * window.x) / window.width}%"
  style:top="{(-100 * window.y) / window.height}%"
  style:width="{(100 * width) / window.width}%"
  style:height="{(100 * height) / window.height}%"
  {@attach paint}
></canvas>

<style>
  canvas {
    position: absolute;
    max-width: none;
    pointer-events: none;
  }
</style>
