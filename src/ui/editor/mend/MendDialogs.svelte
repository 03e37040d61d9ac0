<script lang="ts">
  import { useEditor } from '../context.ts';
  import CopyDialog from './CopyDialog.svelte';
  import MendProgress from './MendProgress.svelte';
  import PairDialog from './PairDialog.svelte';

  const { mending, objects, playhead } = useEditor();
  const onclose = () => (mending.dialog = undefined);

  $effect(() => {
    if (mending.dialog) playhead.hold();
  });
</script>

{#if mending.dialog === 'copy' && objects.current}
  <CopyDialog object={objects.current} {onclose} />
{:else if mending.dialog && mending.dialog !== 'copy' && objects.current}
  <PairDialog kind={mending.dialog} object={objects.current} {onclose} />
{/if}

{#if mending.tasks.length > 0}<MendProgress />{/if}
