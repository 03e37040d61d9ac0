<!-- Asks about dropped files that would replace the classes, or that may be either clips or masks. -->
<script lang="ts">
  import type { NamedBlob } from '../../base/files.ts';
  import { listSome } from '../../formats/reading/wording.ts';
  import type { SortedDrop } from '../../studio/collections/contract.ts';
  import Button from '../kit/Button.svelte';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import Dialog from '../kit/Dialog.svelte';
  import type { Collection } from './collection.svelte.ts';

  interface Props {
    collection: Collection;
    files: NamedBlob[];
    sorted: SortedDrop;
    onclose: () => void;
  }

  let { collection, files, sorted, onclose }: Props = $props();

  function answer(method: 'add' | 'addMasks'): void {
    void collection[method](files);
    onclose();
  }
</script>

{#if sorted.kind === 'classes'}
  <ConfirmDialog
    title="Replace the classes with those in {files[0].path}?"
    description="Class ids in exports follow the new list. Classes that objects have are kept."
    action="Replace"
    onconfirm={() => collection.setClasses(files[0])}
    {onclose}
  />
{:else}
  <Dialog
    title="Are these masks or new clips?"
    description="They are named after clips that are here: {listSome(sorted.clips)}."
    width={420}
    {onclose}
  >
    {#snippet footer()}
      <Button onclick={onclose}>Cancel</Button>
      <Button onclick={() => answer('add')}>Add as clips</Button>
      <Button variant="primary" onclick={() => answer('addMasks')}>Import as masks</Button>
    {/snippet}
  </Dialog>
{/if}
