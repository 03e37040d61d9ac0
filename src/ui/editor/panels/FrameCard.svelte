<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { ObjectId } from '../../../masks/types.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import { useEditor } from '../context.ts';
  import CloseUp from '../review/CloseUp.svelte';

  interface Props {
    frame: number;
    /** Without it, the card stands for the whole frame. */
    object?: ObjectId;
    onremove?: (frame: number, object: ObjectId) => void;
  }

  let { frame, object: id, onremove }: Props = $props();
  const { project, playhead, objects, review } = useEditor();
  const object = $derived(project.object(id));
</script>

<li>
  <button
    class="go"
    aria-current={playhead.frame === frame && (!object || object.id === objects.current?.id)}
    aria-label="Frame {frame}{object ? `, ${object.name}` : ''}"
    data-tip="Go to frame {frame}"
    onclick={() => (object ? review.gaze.show(object.id, frame) : playhead.goTo(frame))}
  >
    <CloseUp {frame} object={id} aspect={3 / 2} />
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
