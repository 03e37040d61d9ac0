<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import { CLASSES } from '../../detect/categories.ts';
  import CommandButton from '../editor/CommandButton.svelte';
  import { useEditor } from '../editor/context.ts';
  import Chip from './Chip.svelte';
  import FoundTracks from './FoundTracks.svelte';
  import SearchButton from './SearchButton.svelte';

  const { finding, project } = useEditor();

  const USUAL = ['person', 'car'];
  const shown = $derived([...USUAL, ...finding.classes.filter((name) => !USUAL.includes(name))]);

  function toggle(name: string): void {
    const others = finding.classes.filter((other) => other !== name);
    finding.classes = finding.classes.includes(name) ? others : [...others, name];
  }

  function add({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
    toggle(select.value);
    select.value = '';
  }
</script>

<div class="stack">
  <div class="classes row" role="group" aria-label="Classes to find">
    {#each shown as name (name)}
      <Chip aria-pressed={finding.classes.includes(name)} onclick={() => toggle(name)}>{name}</Chip>
    {/each}
    <select aria-label="Another class to find" onchange={add}>
      <option value="">Other…</option>
      {#each CLASSES.filter((name) => !shown.includes(name)).sort() as name (name)}<option>{name}</option>{/each}
    </select>
  </div>
  <SearchButton label={project.lastFrame > 0 ? 'Find and track' : 'Find and mark'} />
  <CommandButton command="findMore" icon={Copy} text="Find more like this" variant="secondary" />
  <FoundTracks />
</div>

<style>
  .classes {
    flex-wrap: wrap;
    gap: 6px;
  }
  select {
    width: 96px;
  }
</style>
