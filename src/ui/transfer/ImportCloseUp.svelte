<!-- One found object on its first frame, under its mask. It is drawn once it is in view. -->
<script lang="ts">
  import { fitWithin, mapBox, type Size, wholeBox } from '../../base/geometry.ts';
  import type { FoundObject } from '../../formats/contract.ts';
  import { closeUpAround } from '../editor/review/close-ups.ts';
  import type { Studio } from '../state/connection.svelte.ts';

  let { studio, footage, object }: { studio: Studio; footage: Size; object: FoundObject } = $props();

  const SIDE = 112;
  const LONGEST_SIDE = 1920;

  async function draw(canvas: HTMLCanvasElement, { box, frames }: FoundObject): Promise<void> {
    if (!box) return;
    const crop = closeUpAround(box, 1, footage);
    const wanted = (Math.max(footage.width, footage.height) * SIDE) / crop.width;
    // It fails if the footage is missing, or the masks are being read again. Neither stands in the import's way.
    const whole = await studio
      .renderImport(frames[0], fitWithin(footage, Math.min(LONGEST_SIDE, wanted)))
      .catch(() => undefined);
    if (!whole) return;
    const { x, y, width, height } = mapBox(crop, footage, wholeBox(whole));
    Object.assign(canvas, fitWithin({ width: width * SIDE, height: height * SIDE }, SIDE));
    canvas.getContext('2d')?.drawImage(whole, x, y, width, height, 0, 0, canvas.width, canvas.height);
    whole.close();
  }

  function drawInView(canvas: HTMLCanvasElement): () => void {
    const found = object;
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      void draw(canvas, found);
    });
    observer.observe(canvas);
    return () => observer.disconnect();
  }
</script>

<div role="img" aria-label="Close-up of {object.name}"><canvas {@attach drawInView}></canvas></div>

<style>
  canvas {
    display: block;
    width: 56px;
    height: 56px;
    border-radius: var(--radius-small);
    background: var(--stage);
    object-fit: contain;
  }
</style>
