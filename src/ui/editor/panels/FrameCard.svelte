<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onDestroy } from 'svelte';
  import { fitWithin } from '../../../base/geometry.ts';
  import type { ObjectId } from '../../../masks/types.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import { useEditor } from '../context.ts';
  import { appearanceOf } from '../stage/appearance.ts';
  import { PictureLoader } from '../stage/picture-loader.ts';

  interface Props {
    frame: number;
    /** Without it, the card stands for the whole frame. */
    object?: ObjectId;
    onremove?: (frame: number, object: ObjectId) => void;
  }

  let { frame, object: id, onremove }: Props = $props();
  const { studio, project, playhead, objects } = useEditor();
  const loader = new PictureLoader(studio);
  onDestroy(() => loader.close());

  const size = fitWithin(project.footage, 264);
  let seen = $state(false);
  const object = $derived(project.object(id));
  const masks = $derived(project.masks.at(frame));
  const appearance = $derived(appearanceOf(project));

  function go(): void {
    playhead.goTo(frame);
    objects.chosen = id ?? objects.chosen;
  }

  function watch(card: HTMLElement): () => void {
    const observer = new IntersectionObserver((entries) => (seen = entries.at(-1)!.isIntersecting));
    observer.observe(card);
    return () => observer.disconnect();
  }

  function paint(canvas: HTMLCanvasElement): void {
    if (!seen) return;
    void [masks, appearance];
    loader.load(
      {
        frame,
        size,
        view: { mode: 'davis', opacity: 0.5, only: id === undefined ? undefined : [id] },
        thumbnail: true,
      },
      (bitmap) => {
        if (bitmap) canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
      },
    );
  }
</script>

<li {@attach watch}>
  <button
    class="go"
    aria-current={playhead.frame === frame && (!object || object.id === objects.current?.id)}
    aria-label="Frame {frame}{object ? `, ${object.name}` : ''}"
    data-tip="Go to frame {frame}"
    onclick={go}
  >
    <canvas {...size} {@attach paint}></canvas>
    <span class="caption small numeric truncate">{object ? `${frame} · ${object.name}` : `Frame ${frame}`}</span>
  </button>
  {#if onremove && object && !object.locked}
    <span class="remove">
      <IconButton
        size="small"
        icon={X}
        label="Remove the reference of {object.name} on frame {frame}"
        onclick={() => onremove(frame, object.id)}
      />
    </span>
  {/if}
</li>

<style>
  li {
    position: relative;
  }
  .go {
    display: block;
    width: 100%;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--raised);
    text-align: left;
  }
  .go:hover {
    border-color: var(--line-strong);
  }
  .go[aria-current='true'] {
    border-color: var(--accent);
    box-shadow: 0 0 0 1px var(--accent);
  }
  canvas {
    display: block;
    width: 100%;
    max-height: 150px;
    background: var(--stage);
    object-fit: contain;
  }
  .caption {
    display: block;
    padding: 0 24px 0 8px;
    line-height: calc(var(--control) - 4px);
  }
  .remove {
    position: absolute;
    right: 2px;
    bottom: 2px;
    display: flex;
  }
</style>
