<script lang="ts">
  import BookmarkPlus from '@lucide/svelte/icons/bookmark-plus';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import FrameGrid from './FrameGrid.svelte';

  const { project, edits } = useEditor();
  const places = $derived(project.masks.references());
</script>

<div class="stack">
  <CommandButton
    command="saveReference"
    icon={BookmarkPlus}
    text="Save this mask as a reference"
    label="Make the chosen object’s mask on this frame a reference"
  />
  {#if places.length > 0}
    <FrameGrid label="References" {places} onremove={(frame, object) => edits.removeReference(frame, object)} />
  {:else}
    <p class="muted">
      References are the masks that the tracker learns from, and never overwrites. Each mask that you mark becomes one
      when you propagate.
    </p>
  {/if}
</div>
