<!-- One object on one frame, with a little around it. It is drawn once it is in view. -->
<script lang="ts" module>
  import { SerialQueue } from '../../../base/serial-queue.ts';

  /** One at a time, so that those which are no longer wanted cost nothing. */
  const turns = new SerialQueue();
</script>

<script lang="ts">
  import { fitWithin, wholeBox } from '../../../base/geometry.ts';
  import type { ObjectId } from '../../../masks/types.ts';
  import { useEditor } from '../context.ts';
  import { appearanceOf } from '../stage/appearance.ts';
  import { cropAround } from './close-ups.ts';

  /** Without an object, it shows the whole frame. */
  let { frame, object, aspect }: { frame: number; object?: ObjectId; aspect: number } = $props();
  const { studio, project } = useEditor();

  const LONGER_SIDE = 220;
  let isSeen = $state(false);
  const masks = $derived(object ? project.masks.at(frame)[object] : project.masks.at(frame));
  const subject = $derived(JSON.stringify([frame, object, appearanceOf(project)]));

  function watch(canvas: HTMLElement): () => void {
    const observer = new IntersectionObserver((entries) => (isSeen = entries.at(-1)!.isIntersecting));
    observer.observe(canvas);
    return () => observer.disconnect();
  }

  async function render(): Promise<ImageBitmap> {
    const [box] = object ? await studio.boxesOf(object, [frame]) : [];
    const crop = box ? cropAround(box, aspect, project.footage) : wholeBox(project.footage);
    const size = fitWithin({ width: crop.width * LONGER_SIDE, height: crop.height * LONGER_SIDE }, LONGER_SIDE);
    const view = { mode: 'davis', opacity: 0.3, only: object ? [object] : undefined } as const;
    return studio.render({ frame, crop, size, view, thumbnail: true });
  }

  function paint(canvas: HTMLCanvasElement): (() => void) | undefined {
    if (!isSeen) return undefined;
    void [masks, subject];
    let isWanted = true;
    void turns.run(async () => {
      // A frame that cannot be decoded leaves a gap here. The stage says why when the user goes there.
      const bitmap = isWanted ? await render().catch(() => undefined) : undefined;
      if (!bitmap || !isWanted) return bitmap?.close();
      Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
      canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
    });
    return () => (isWanted = false);
  }
</script>

<canvas aria-hidden="true" style:aspect-ratio={aspect} {@attach watch} {@attach paint}></canvas>

<style>
  canvas {
    display: block;
    width: 100%;
    height: auto;
    background: var(--stage);
    object-fit: contain;
  }
</style>
