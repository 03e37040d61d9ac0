<!-- A proposed mask: hatched, since it is no mask yet, in its object's colour and with a white outline. -->
<script lang="ts">
  import type { Box } from '../../../base/geometry.ts';
  import type { Proposal } from '../../../studio/contract.ts';
  import { useEditor } from '../context.ts';

  let { proposal, window, scale }: { proposal: Proposal; window: Box; scale: number } = $props();
  const { project } = useEditor();
  const { box, data } = $derived(proposal.mask);
  /** In source pixels: about one and a half on the screen. */
  const line = $derived(Math.max(1, Math.round(1.5 / scale)));

  function paint(canvas: HTMLCanvasElement): void {
    const { width, height } = Object.assign(canvas, { width: box.width, height: box.height });
    const image = new ImageData(width, height);
    const colour = project.object(proposal.object)!.colour;
    const [outline, stripe, gap] = [
      [255, 255, 255, 240],
      [...colour, 190],
      [...colour, 70],
    ];
    const covers = (x: number, y: number): boolean => x >= 0 && x < width && data[y * width + x] > 0;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (!covers(x, y)) continue;
        const isInside = covers(x - line, y) && covers(x + line, y) && covers(x, y - line) && covers(x, y + line);
        image.data.set(isInside ? ((x + y) % (8 * line) < 3 * line ? stripe : gap) : outline, 4 * (y * width + x));
      }
    }
    canvas.getContext('2d')!.putImageData(image, 0, 0);
  }
</script>

<canvas
  class="proposed-shape"
  aria-hidden="true"
  style:left="{(100 * (box.x - window.x)) / window.width}%"
  style:top="{(100 * (box.y - window.y)) / window.height}%"
  style:width="{(100 * box.width) / window.width}%"
  style:height="{(100 * box.height) / window.height}%"
  {@attach paint}
></canvas>

<style>
  canvas {
    position: absolute;
    max-width: none;
    pointer-events: none;
  }
</style>
