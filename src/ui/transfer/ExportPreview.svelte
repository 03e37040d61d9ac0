<!-- One frame as an export will hold it. -->
<script lang="ts">
  import { type Box, fitWithin } from '../../base/geometry.ts';
  import type { ViewStyle } from '../../studio/contract.ts';
  import { refinePicture } from '../editor/stage/refiner.ts';
  import type { Studio } from '../state/connection.svelte.ts';
  import { attempt } from '../state/problems.ts';
  import type { Project } from '../state/project.svelte.ts';

  interface Props {
    studio: Studio;
    project: Project;
    frame: number;
    /** The bare frame if not given. */
    view?: ViewStyle;
    /** The part to show, for a close-up. */
    crop?: Box;
    label?: string;
    /** Previews that show at the same time each need their own. */
    viewer?: string;
    /** In CSS pixels. */
    height?: number;
  }

  let { studio, project, frame, view, crop, label, viewer = 'export-preview', height = 256 }: Props = $props();
  let canvas = $state<HTMLCanvasElement>();

  /** More than is shown, so that edges of a pixel or two can be seen to change. */
  const LONGEST_SIDE = 1280;
  const CLOSE_UP_SIDE = 160;

  function show(bitmap: ImageBitmap | undefined): void {
    if (bitmap && canvas) {
      Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
      canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
    }
    bitmap?.close();
  }

  $effect(() => {
    void project.state.layer;
    const size = crop ? fitWithin(crop, CLOSE_UP_SIDE) : fitWithin(project.footage, LONGEST_SIDE);
    const request = { frame, view, crop, size, viewer };
    void attempt(studio.render(request)).then(show);
    return refinePicture(studio, { ...request, viewer: `${viewer}-exact` }, show);
  });
</script>

<div class="preview" role="img" aria-label={label ?? `Preview of frame ${frame}`} style:height="{height}px">
  <canvas bind:this={canvas} class={['checkered', { crop }]}></canvas>
</div>

<style>
  .preview {
    display: flex;
    flex: none;
    align-items: center;
    justify-content: center;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--stage);
  }
  canvas {
    max-width: 100%;
    max-height: 100%;
  }
  .crop {
    width: 100%;
    height: 100%;
    object-fit: contain;
  }
</style>
