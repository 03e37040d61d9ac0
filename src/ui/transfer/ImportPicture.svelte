<!-- A frame under the masks that an import would put on it. -->
<script lang="ts">
  import { fitWithin, type Size } from '../../base/geometry.ts';
  import type { ImportPreview } from '../../studio/contract.ts';
  import type { Studio } from '../state/connection.svelte.ts';

  interface Props {
    studio: Studio;
    footage: Size;
    preview: ImportPreview;
    frame: number;
  }

  let { studio, footage, preview, frame }: Props = $props();
  let canvas = $state<HTMLCanvasElement>();
  let shown = $state<number>();

  const LONGEST_SIDE = 720;

  $effect(() => {
    void preview;
    const wanted = frame;
    const size = fitWithin(footage, LONGEST_SIDE);
    let isCurrent = true;
    // It fails if the footage is missing, or the masks are being read again. Neither stands in the import's way.
    void studio.renderImport(wanted, size).then(
      (bitmap) => {
        if (isCurrent && canvas) {
          Object.assign(canvas, size);
          canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
          shown = wanted;
        }
        bitmap.close();
      },
      () => {},
    );
    return () => (isCurrent = false);
  });
</script>

<div class="picture" role="img" aria-label={shown === undefined ? 'No preview yet' : `The masks on frame ${shown}`}>
  <canvas bind:this={canvas}></canvas>
  {#if shown !== undefined}<span class="small numeric">Frame {shown}</span>{/if}
</div>

<style>
  .picture {
    position: relative;
    flex: none;
    height: 220px;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--stage);
  }
  canvas {
    width: 100%;
    height: 100%;
    object-fit: contain;
  }
  span {
    position: absolute;
    bottom: 6px;
    left: 6px;
    padding: 2px 6px;
    border-radius: var(--radius-small);
    background: var(--surface);
  }
</style>
