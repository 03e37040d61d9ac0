<!-- Cards of problems or changes. Keys lead through them, so the list is one stop for Tab. -->
<script lang="ts" generics="Event extends ObjectRange">
  import type { ObjectRange } from '../../../studio/review/contract.ts';
  import Button from '../../kit/Button.svelte';
  import { describeRange, formatCount } from '../../kit/format.ts';
  import CloseUp from './CloseUp.svelte';

  interface Props {
    label: string;
    events: Event[];
    current?: Event;
    describe: (event: Event) => string;
    onopen: (event: Event) => void;
  }

  let { label, events, current, describe, onopen }: Props = $props();

  const PAGE = 20;
  let pages = $state(1);
  const place = $derived(current ? events.indexOf(current) : -1);
  const shown = $derived(events.slice(0, Math.max(pages * PAGE, place + 1)));
</script>

<ul aria-label={label}>
  {#each shown as event, index (JSON.stringify(event))}
    <li>
      <button
        class="row"
        aria-current={index === place}
        tabindex={index === Math.max(0, place) ? 0 : -1}
        onclick={() => onopen(event)}
        {@attach (card) => void (index === place && card.scrollIntoView({ block: 'nearest' }))}
      >
        <span class="picture"><CloseUp frame={event.first} object={event.object} aspect={4 / 3} /></span>
        <span class="words">
          <span class="truncate">{describe(event)}</span>
          <span class="muted small numeric">{describeRange(event)}</span>
        </span>
      </button>
    </li>
  {/each}
</ul>
{#if events.length > shown.length}
  <Button onclick={() => pages++}>Show more of {formatCount(events.length)}</Button>
{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    margin-inline: -6px;
  }
  button {
    gap: 10px;
    width: 100%;
    padding: 4px 6px;
    border-radius: var(--radius);
    text-align: left;
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-current='true'] {
    background: var(--accent-soft);
  }
  .picture {
    flex: none;
    width: 60px;
    overflow: hidden;
    border-radius: var(--radius-small);
  }
  .words {
    display: grid;
    min-width: 0;
  }
</style>
