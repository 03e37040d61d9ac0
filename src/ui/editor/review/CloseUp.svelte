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
  import { closeUpAround } from './close-ups.ts';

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

  /** A mask of the thing's own colour would not show without its outline. */
  async function draw(canvas: HTMLCanvasElement, isWanted: () => boolean): Promise<void> {
    const [box] = object ? await studio.boxesOf(object, [frame]) : [];
    const crop = box ? closeUpAround(box, aspect, project.footage) : wholeBox(project.footage);
    const size = fitWithin({ width: crop.width * LONGER_SIDE, height: crop.height * LONGER_SIDE }, LONGER_SIDE);
    const view = { mode: 'davis', opacity: 0.3, only: object ? [object] : undefined } as const;
    const outlines = await studio.outlines(frame, crop, view.only);
    const bitmap = await studio.render({ frame, crop, size, view, thumbnail: true });
    if (isWanted()) {
      const context = Object.assign(canvas, size).getContext('2d')!;
      const scale = size.width / crop.width;
      context.drawImage(bitmap, 0, 0);
      context.setTransform(scale, 0, 0, scale, -scale * crop.x, -scale * crop.y);
      Object.assign(context, { strokeStyle: '#fff', lineWidth: 1.5 / scale });
      for (const { path } of outlines) context.stroke(new Path2D(path));
    }
    bitmap.close();
  }

  function paint(canvas: HTMLCanvasElement): (() => void) | undefined {
    if (!isSeen) return undefined;
    void [masks, subject];
    let isWanted = true;
    void turns.run(async () => {
      // A frame that cannot be decoded leaves a gap here. The stage says why when the user goes there.
      if (isWanted) await draw(canvas, () => isWanted).catch(() => {});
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
