<!-- A grid of close-ups, in which a range is chosen as text is: by a drag, or with Shift. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { clamp, type FrameRange, isWithin } from '../../../base/geometry.ts';
  import type { ObjectId } from '../../../masks/types.ts';
  import { describeRange } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import CloseUp from './CloseUp.svelte';
  import type { Cell } from './close-ups.ts';
  import { describeEvent } from './wording.ts';

  interface Props {
    object: ObjectId;
    cells: Cell[];
    selection?: FrameRange;
    onopen: () => void;
  }

  let { object, cells, selection = $bindable(), onopen }: Props = $props();
  const { project } = useEditor();
  const id = $props.id();

  const NARROWEST_CELL = 96;
  let width = $state(0);
  /** Few frames get large pictures. */
  const columns = $derived(
    clamp(Math.floor(width / NARROWEST_CELL), 1, Math.max(5, Math.ceil(Math.sqrt(2 * cells.length)))),
  );
  let anchor = 0;
  let active = $state(0);

  function choose(index: number, keepsAnchor: boolean): void {
    active = clamp(index, 0, cells.length - 1);
    if (!keepsAnchor || !selection) anchor = active;
    selection = { first: cells[Math.min(anchor, active)].first, last: cells[Math.max(anchor, active)].last };
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }

  function onkeydown(event: KeyboardEvent): void {
    const all = cells.length;
    const move = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns, Home: -all, End: all }[
      event.key
    ];
    if (move) choose(selection ? active + move : event.key === 'End' ? all : 0, event.shiftKey);
    else if (event.key === 'Enter' && selection) onopen();
    else return;
    event.preventDefault();
  }
</script>

<div
  class="grid"
  role="listbox"
  tabindex="0"
  aria-label="Close-ups"
  aria-multiselectable="true"
  aria-activedescendant={selection && `${id}-${active}`}
  data-autofocus
  style:grid-template-columns="repeat({columns}, minmax(0, 1fr))"
  bind:clientWidth={width}
  {onkeydown}
>
  {#each cells as cell, index (`${object} ${cell.first}`)}
    {@const event = cell.problem && describeEvent(cell.problem, project)}
    {@const mask = project.masks.at(cell.frame)[object]}
    {@const isApproved = project.masks.approvalWithin(cell, object) === 'approved'}
    <div
      id="{id}-{index}"
      class={['cell', { troubled: event, empty: !mask?.area }]}
      role="option"
      tabindex="-1"
      aria-selected={selection !== undefined && isWithin(selection, cell.first)}
      aria-label={[describeRange(cell), event, isApproved && 'approved'].filter(Boolean).join(', ')}
      data-tip={event}
      onpointerdown={({ shiftKey }) => choose(index, shiftKey)}
      onpointerenter={({ buttons }) => buttons === 1 && choose(index, true)}
      ondblclick={onopen}
    >
      <CloseUp frame={cell.frame} {object} aspect={1} />
      <span class="caption row small numeric">
        {#if event}<TriangleAlert size={12} />{:else if isApproved}<CircleCheck size={12} />{/if}
        {cell.frame}{mask?.state === 'stale' ? ' · stale' : mask?.area ? '' : ' · none'}
      </span>
    </div>
  {/each}
</div>

<style>
  .grid {
    display: grid;
    gap: 5px;
    outline: none;
    user-select: none;
    -webkit-user-select: none;
  }
  .cell {
    position: relative;
    overflow: hidden;
    border-radius: var(--radius-small);
    outline: none;
    cursor: pointer;
  }
  .troubled {
    box-shadow: 0 0 0 2px var(--warning);
  }
  .cell[aria-selected='true'] {
    box-shadow: 0 0 0 3px var(--accent);
  }
  .empty :global(canvas) {
    opacity: 0.55;
  }
  .caption {
    position: absolute;
    bottom: 0;
    left: 0;
    gap: 3px;
    padding: 0 5px;
    border-top-right-radius: var(--radius-small);
    background: var(--surface);
  }
  .caption :global(svg) {
    color: var(--success);
  }
  .troubled .caption :global(svg) {
    color: var(--warning);
  }
</style>
