<!-- Each colour found in the files, and the object that it becomes. -->
<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import type { Size } from '../../base/geometry.ts';
  import type { FoundObject } from '../../formats/contract.ts';
  import type { ObjectId } from '../../masks/types.ts';
  import type { StudioObject } from '../../studio/contract.ts';
  import { freshIds, LEAVE_OUT } from '../../studio/editing/import-targets.ts';
  import type { Studio } from '../state/connection.svelte.ts';
  import { describeFrames } from './frame-ranges.ts';
  import { describeDestination, type MappingTarget, destinationsOf } from './import-mapping.ts';
  import ImportCloseUp from './ImportCloseUp.svelte';

  interface Props {
    studio: Studio;
    footage: Size;
    found: FoundObject[];
    existing: StudioObject[];
    mapping: Record<ObjectId, ObjectId>;
    disabled: boolean;
  }

  let { studio, footage, found, existing, mapping = $bindable(), disabled }: Props = $props();
  const fresh = $derived(freshIds(found, existing));
  const byId = $derived(new Map(existing.map((object) => [object.id, object])));

  /** With hundreds of objects, a full list in every row would freeze the page. */
  const MOST_LISTED = 20;
  let active = $state<ObjectId>();

  function optionsOf(object: FoundObject): MappingTarget[] {
    const listsAll = found.length <= MOST_LISTED || active === object.id;
    const ids = listsAll ? destinationsOf(object, found, existing, fresh) : [mapping[object.id]];
    return ids.map((id) => describeDestination(id, object, byId, fresh));
  }
</script>

<ul aria-label="Objects in the masks">
  {#each found as object (object.id)}
    {@const colour = object.sourceColour.join(', ')}
    <li class={['row', { 'left-out': mapping[object.id] === LEAVE_OUT }]}>
      {#if object.box}<ImportCloseUp {studio} {footage} {object} />{/if}
      <span class="swatch" role="img" aria-label="RGB {colour}" data-tip="RGB {colour}" style:background="rgb({colour})"
      ></span>
      <span class="source spacer">
        <span class="name truncate">{object.name}</span>
        <span class="muted small truncate">On {describeFrames(object.frames)}</span>
      </span>
      <span class="muted"><ArrowRight size={14} /></span>
      <select
        aria-label="Import {object.name} as"
        data-tip="The object that these pixels go to"
        {disabled}
        bind:value={mapping[object.id]}
        onfocus={() => (active = object.id)}
        onpointerenter={() => (active = object.id)}
      >
        {#each optionsOf(object) as option (option.id)}
          <option value={option.id} disabled={option.disabled}>{option.label}</option>
        {/each}
      </select>
    </li>
  {/each}
</ul>

<style>
  ul {
    flex: none;
    max-height: 280px;
    margin: 0;
    padding: 0;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    list-style: none;
  }
  li {
    gap: 12px;
    padding: 6px 12px 6px 8px;
  }
  li + li {
    border-top: 1px solid var(--line);
  }
  .swatch {
    flex: none;
    width: 18px;
    height: 18px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius-small);
  }
  .source {
    display: grid;
    min-width: 0;
  }
  .left-out .name {
    color: var(--muted);
    text-decoration: line-through;
  }
  select {
    flex: none;
    width: 200px;
  }
</style>
