<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import { CLASS_KEYS } from '../../formats/datasets/classes.ts';
  import type { ObjectClass } from '../../studio/collections/contract.ts';
  import ColourInput from '../kit/ColourInput.svelte';
  import { formatCount, plural } from '../kit/format.ts';
  import IconButton from '../kit/IconButton.svelte';
  import Menu, { type MenuItem } from '../kit/Menu.svelte';
  import NameInput from '../kit/NameInput.svelte';
  import type { Collection } from './collection.svelte.ts';

  interface Props {
    collection: Collection;
    own: ObjectClass;
    index: number;
    /** How many objects have it. */
    count: number;
    onrename: (name: string) => void;
    ondelete: () => void;
  }

  let { collection, own, index, count, onrename, ondelete }: Props = $props();
  let renaming = $state(false);

  function moveTo(place: number): void {
    void collection.setClasses(collection.view.classes.toSpliced(index, 1).toSpliced(place, 0, own));
  }

  const items: MenuItem[] = $derived([
    { label: 'Rename', run: () => (renaming = true) },
    { label: 'Move up', disabled: index === 0, run: () => moveTo(index - 1) },
    { label: 'Move down', disabled: index === collection.view.classes.length - 1, run: () => moveTo(index + 1) },
    { label: 'Delete', danger: true, separated: true, run: ondelete },
  ]);
</script>

<li class="row">
  <span class="id muted small numeric" data-tip="Its id is {index} in YOLO, and {own.cocoId ?? index + 1} in COCO">
    {index}
  </span>
  <ColourInput
    name={own.name}
    colour={own.colour}
    onchange={(colour) => collection.updateClass(own.name, { colour })}
  />
  {#if renaming}
    <NameInput label="Class name" name={own.name} {onrename} onclose={() => (renaming = false)} />
  {:else}
    <button class="name truncate spacer" data-name data-tip="Rename" onclick={() => (renaming = true)}>
      {own.name}
    </button>
  {/if}
  <span class="muted small numeric" data-tip={plural(count, 'object')}>{formatCount(count)}</span>
  <select
    aria-label="Key of {own.name}"
    data-tip="In a clip, Shift and this digit give an object the class"
    value={own.key ?? ''}
    onchange={(event) => collection.updateClass(own.name, { key: event.currentTarget.value || undefined })}
  >
    <option value="">–</option>
    {#each CLASS_KEYS as key (key)}<option value={key}>⇧{key}</option>{/each}
  </select>
  <Menu {items}>
    {#snippet trigger(props)}
      <IconButton {...props} size="small" icon={Ellipsis} label="Actions for the class {own.name}" />
    {/snippet}
  </Menu>
</li>

<style>
  li {
    gap: 4px;
    min-height: calc(var(--control) + 4px);
  }
  .id {
    min-width: 16px;
    text-align: right;
  }
  .name {
    align-self: stretch;
    text-align: left;
  }
  select {
    padding: 0 2px;
    border-color: transparent;
    background: var(--surface);
  }
</style>
