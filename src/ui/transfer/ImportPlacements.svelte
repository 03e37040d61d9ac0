<!-- Each file and the frame that it gets, which can be changed. -->
<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import { baseName } from '../../base/files.ts';
  import type { Placement } from '../../formats/contract.ts';
  import Button from '../kit/Button.svelte';

  interface Props {
    placements: Placement[];
    lastFrame: number;
    /** The frame in the preview. */
    shown: number;
    /** Null leaves the file out. */
    onplace: (path: string, frame: number | null) => void;
  }

  let { placements, lastFrame, shown = $bindable(), onplace }: Props = $props();

  const PAGE = 50;
  let listed = $state(PAGE);
  const hasTwins = $derived(new Set(placements.map(({ path }) => baseName(path))).size < placements.length);

  function place(path: string, input: HTMLInputElement): void {
    const frame = input.value === '' ? null : input.valueAsNumber;
    if (input.validity.valid) shown = frame ?? shown;
    onplace(path, frame);
  }
</script>

<ul aria-label="The frame of each file">
  {#each placements.slice(0, listed) as { path, frame, last, guessed }, i (i)}
    {@const name = hasTwins ? path : baseName(path)}
    <li class={['row', { shown: frame === shown }]}>
      <button type="button" class="truncate spacer" data-tip="Show {path}" onclick={() => (shown = frame ?? shown)}>
        {name}
      </button>
      {#if guessed}<span class="guess small">Guessed</span>{/if}
      <span class="muted"><ArrowRight size={14} /></span>
      <input
        type="number"
        class="numeric"
        min="0"
        max={lastFrame}
        placeholder="Left out"
        aria-label="Frame of {name}"
        data-tip="The frame that it goes to. Empty leaves it out"
        value={frame ?? ''}
        onfocus={() => (shown = frame ?? shown)}
        onchange={(event) => place(path, event.currentTarget)}
      />
      {#if last !== undefined}<span class="muted numeric">to {last}</span>{/if}
    </li>
  {/each}
  {#if placements.length > listed}
    <li class="row">
      <Button variant="ghost" onclick={() => (listed += 4 * PAGE)}>{placements.length - listed} more…</Button>
    </li>
  {/if}
</ul>

<style>
  ul {
    flex: none;
    max-height: 150px;
    margin: 0;
    padding: 0;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    list-style: none;
  }
  li {
    gap: 10px;
    padding: 4px 12px;
  }
  li + li {
    border-top: 1px solid var(--line);
  }
  .shown {
    background: var(--accent-soft);
  }
  button {
    min-width: 0;
    min-height: 24px;
    text-align: left;
  }
  .guess {
    font-weight: 600;
  }
  input {
    flex: none;
    width: 92px;
  }
</style>
