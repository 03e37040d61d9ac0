<script lang="ts">
  import type { ExportFormat } from '../../studio/contract.ts';
  import Button from '../kit/Button.svelte';
  import { shortList } from './format-choice.ts';

  let { formats, chosen = $bindable() }: { formats: ExportFormat[]; chosen: string } = $props();
  let showsAll = $state(false);
  const shown = $derived(showsAll ? formats : shortList(formats));
</script>

<div class="formats" role="radiogroup" aria-label="Format">
  {#each shown as format (format.id)}
    <label class="row" data-tip={format.description}>
      <input type="radio" name="format" value={format.id} aria-label={format.label} bind:group={chosen} />
      <span class="spacer truncate">{format.label}</span>
      <span class="muted small">.{format.extension ?? 'zip'}</span>
    </label>
  {/each}
</div>
{#if shown.length < formats.length}
  <Button variant="ghost" onclick={() => (showsAll = true)}>{formats.length - shown.length} more formats</Button>
{/if}

<style>
  label {
    position: relative;
    height: var(--control);
    padding: 0 10px;
    border-radius: var(--radius-small);
  }
  label:hover {
    background: var(--hover);
  }
  label:has(:checked) {
    background: var(--accent-soft);
    color: var(--accent-text);
    font-weight: 600;
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent-text);
    outline-offset: -2px;
  }
  label:has(:disabled:not(:checked)) {
    opacity: 0.5;
  }
  .small {
    font-weight: 400;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    opacity: 0;
    cursor: pointer;
  }
</style>
