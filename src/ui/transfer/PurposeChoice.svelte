<script lang="ts">
  import Archive from '@lucide/svelte/icons/archive';
  import Clapperboard from '@lucide/svelte/icons/clapperboard';
  import Database from '@lucide/svelte/icons/database';
  import Share2 from '@lucide/svelte/icons/share-2';
  import type { Purpose } from '../../formats/contract.ts';
  import type { Icon } from '../kit/icon.ts';

  let { purpose, onchange }: { purpose: Purpose; onchange: (purpose: Purpose) => void } = $props();

  const PURPOSES: { id: Purpose; label: string; hint: string; icon: Icon }[] = [
    { id: 'training', label: 'Training data', hint: 'Labels for a model', icon: Database },
    { id: 'editing', label: 'Editing', hint: 'Cut-outs with alpha', icon: Clapperboard },
    { id: 'sharing', label: 'Sharing', hint: 'A finished video', icon: Share2 },
    { id: 'backup', label: 'Backup', hint: 'To carry on later', icon: Archive },
  ];
</script>

<div class="purposes" role="group" aria-label="What is it for?">
  {#each PURPOSES as option (option.id)}
    <button type="button" class="row" aria-pressed={option.id === purpose} onclick={() => onchange(option.id)}>
      <option.icon size={18} />
      <span><strong>{option.label}</strong> <span class="muted small">{option.hint}</span></span>
    </button>
  {/each}
</div>

<style>
  .purposes {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: repeat(auto-fit, minmax(130px, 1fr));
    gap: 8px;
  }
  button {
    gap: 10px;
    padding: 8px 12px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    text-align: left;
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-pressed='true'] {
    border-color: var(--accent-text);
    color: var(--accent-text);
  }
  strong {
    display: block;
    font-weight: 600;
  }
</style>
