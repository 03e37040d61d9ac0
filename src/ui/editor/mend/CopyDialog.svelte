<script lang="ts">
  import type { StudioObject } from '../../../studio/contract.ts';
  import Button from '../../kit/Button.svelte';
  import Dialog from '../../kit/Dialog.svelte';
  import { useEditor } from '../context.ts';
  import RangeFields from './RangeFields.svelte';

  let { object, onclose }: { object: StudioObject; onclose: () => void } = $props();
  const { mending, playhead, project } = useEditor();
  const form = $props.id();
  const { frame } = playhead;
  const beside = frame < project.lastFrame ? frame + 1 : frame - 1;
  let range = $state.raw(playhead.range ?? { first: beside, last: beside });

  function onsubmit(event: Event): void {
    event.preventDefault();
    void mending.copyMask(object.id, frame, range);
    onclose();
  }
</script>

<Dialog
  title="Copy this mask"
  description="The mask of {object.name} on frame {frame} replaces its masks on these frames."
  width={400}
  {onclose}
>
  <form id={form} {onsubmit}><RangeFields bind:range /></form>
  {#snippet footer()}
    <Button onclick={onclose}>Cancel</Button>
    <Button variant="primary" type="submit" {form} data-autofocus>Copy</Button>
  {/snippet}
</Dialog>
