<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Plus from '@lucide/svelte/icons/plus';
  import { onDestroy } from 'svelte';
  import { type Box, clamp, fitWithin } from '../../base/geometry.ts';
  import type { BoxTrack } from '../../detect/contract.ts';
  import { useEditor } from '../editor/context.ts';
  import { PictureLoader } from '../editor/stage/picture-loader.ts';
  import Button from '../kit/Button.svelte';

  interface Props {
    track: BoxTrack;
    added: boolean;
    disabled: boolean;
    onadd: () => void;
  }

  let { track, added, disabled, onadd }: Props = $props();
  const { studio, project, playhead } = useEditor();
  const loader = new PictureLoader(studio);
  onDestroy(() => loader.close());

  function wholePixels({ x, y, width, height }: Box): Box {
    const { footage } = project;
    const [left, top] = [clamp(Math.floor(x), 0, footage.width - 1), clamp(Math.floor(y), 0, footage.height - 1)];
    const side = (length: number, room: number): number => clamp(Math.ceil(length), 1, room);
    return { x: left, y: top, width: side(width, footage.width - left), height: side(height, footage.height - top) };
  }

  const crop = $derived(wholePixels(track.best.box));
  const size = $derived(fitWithin(crop, 112));
  const [first, last] = $derived([track.sightings[0].frame, track.sightings.at(-1)!.frame]);
  const frames = $derived(first === last ? `frame ${first}` : `frames ${first}–${last}`);

  function paint(canvas: HTMLCanvasElement): void {
    loader.load({ frame: track.best.frame, crop, size, thumbnail: true }, (bitmap) => {
      if (bitmap) canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
    });
  }
</script>

<li class="row">
  <button
    class="row spacer go"
    data-tip="Go to frame {track.best.frame}"
    onclick={() => playhead.goTo(track.best.frame)}
  >
    <canvas {...size} {@attach paint}></canvas>
    <span class="words">
      <span class="category truncate">{track.category}</span>
      <span class="small muted numeric">{Math.floor(100 * track.score)}% · {frames}</span>
    </span>
  </button>
  <Button
    icon={added ? Check : Plus}
    variant={added ? 'ghost' : 'secondary'}
    disabled={disabled || added}
    tip="Make it an object, with a mask on frame {track.best.frame}"
    onclick={onadd}
  >
    {added ? 'Added' : 'Add'}
  </Button>
</li>

<style>
  .go {
    min-width: 0;
    border-radius: var(--radius);
    text-align: left;
  }
  canvas {
    flex: none;
    width: 52px;
    height: 52px;
    border-radius: var(--radius);
    background: var(--stage);
    object-fit: contain;
  }
  .words {
    display: grid;
  }
  .category {
    font-weight: 560;
  }
  .category::first-letter {
    text-transform: uppercase;
  }
</style>
