<!-- The current frame in the current view, seen through a window onto the source. The studio draws it. -->
<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import { devicePixelRatio } from 'svelte/reactivity/window';
  import { type Box, wholeBox } from '../../../base/geometry.ts';
  import type { RenderRequest } from '../../../studio/contract.ts';
  import { useEditor } from '../context.ts';
  import type { StagePlacing } from '../state/shown.svelte.ts';
  import { appearanceOf } from './appearance.ts';
  import { type EdgeRequest, loadEdges, NO_EDGES } from './edges.ts';
  import { framing } from './framing.ts';
  import Outlines from './Outlines.svelte';
  import { PictureLoader } from './picture-loader.ts';
  import { refinePicture } from './refiner.ts';

  interface Props {
    window: Box;
    /** CSS pixels for each source pixel. */
    scale: number;
    /** Where the picture that has arrived lies, if not in that window. */
    placing?: StagePlacing;
    /** Called on asking for a picture. Its result is called once that picture is shown. */
    onrequest?: () => () => void;
    /** Whether a draft is shown, and matting is under way. */
    refining?: boolean;
  }

  let { window, scale, placing, onrequest, refining = $bindable() }: Props = $props();
  const { studio, project, playhead, view, sketch, toolbox, objects } = useEditor();
  const loader = new PictureLoader(studio);
  onDestroy(() => loader.close());
  const viewer = $props.id();

  /** From this scale on, source pixels show as crisp squares. */
  const CRISP_SCALE = 3;

  let canvas: HTMLCanvasElement;
  let shownCrop = $state.raw(wholeBox(project.footage));
  let edges = $state.raw(NO_EDGES);
  const place = $derived(placing ?? { window, scale });

  const request: RenderRequest = $derived({
    frame: playhead.frame,
    view: view.request && { ...view.request, hair: toolbox.tool === 'hair' ? objects.current?.id : undefined },
    tone: view.isToned ? { ...view.tone } : undefined,
    ...framing(project.footage, window, scale * (devicePixelRatio.current ?? 1)),
  });
  const skinned = $derived(view.onionSkin && view.masksShown ? objects.current?.id : undefined);
  const maskOn = (frame: number) => (skinned ? project.masks.at(frame)[skinned] : undefined);
  const before = $derived(maskOn(playhead.frame - 1));
  const after = $derived(maskOn(playhead.frame + 1));

  // Each of these keeps its value, and so asks for nothing, unless the picture would differ.
  const description = $derived(JSON.stringify([request, view.isOutlined, view.layer, appearanceOf(project)]));
  const masks = $derived(project.masks.at(playhead.frame));

  $effect(() => {
    void [description, masks, sketch.answered, before, after];
    untrack(() => load(request));
  });

  $effect(() => {
    void [description, masks, sketch.answered];
    if (playhead.motion !== 'still') return;
    const wanted = untrack(() => request);
    const drop = refinePicture(studio, { ...wanted, viewer }, (bitmap) => {
      show(bitmap, wanted);
      refining = false;
    });
    refining = drop !== undefined;
    return () => {
      drop?.();
      refining = false;
    };
  });

  function show(bitmap: ImageBitmap | undefined, { crop }: RenderRequest): void {
    if (!bitmap) return;
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
    shownCrop = crop!;
  }

  function load(request: RenderRequest): void {
    const shown = onrequest?.();
    const { frame, crop } = request;
    const frames = [before && frame - 1, after && frame + 1];
    const onion = skinned ? { object: skinned, frames } : undefined;
    const wanted: EdgeRequest = { frame, crop: crop!, outlined: view.isOutlined, onion };
    let loaded = NO_EDGES;
    loader.load(
      request,
      (bitmap) => {
        show(bitmap, request);
        edges = loaded;
        shown?.();
      },
      async () => (loaded = await loadEdges(studio, wanted)),
    );
  }

  function placed({ x, y, width, height }: Box): string {
    const { window, scale } = place;
    const [left, top] = [(x - window.x) * scale, (y - window.y) * scale];
    return `left: ${left}px; top: ${top}px; width: ${width * scale}px; height: ${height * scale}px`;
  }
</script>

<div class={['ground', { checkered: view.mode === 'cutout' }]} style={placed(wholeBox(project.footage))}></div>
<canvas bind:this={canvas} class={{ crisp: place.scale >= CRISP_SCALE }} style={placed(shownCrop)}></canvas>
<Outlines {edges} window={place.window} />

<style>
  .ground,
  canvas {
    position: absolute;
  }
  .ground:not(.checkered) {
    background: var(--surface);
  }
  .crisp {
    image-rendering: pixelated;
  }
</style>
