<!-- For a stack with several pictures at each time: the slice and channel that are shown, tracked and exported. -->
<script lang="ts">
  import type { PlaneChoice } from '../../../formats/stacks/planes.ts';
  import type { PlaneInfo } from '../../../media/contract.ts';
  import { useEditor } from '../context.ts';

  let { planes }: { planes: PlaneInfo } = $props();
  const { project, edits } = useEditor();

  /** Set ahead of the studio's answer, so that a second choice builds on the first. */
  let plane = $derived(project.state.settings.plane);

  /** Levels that were set for one channel would not suit another. */
  function choose(changes: PlaneChoice): void {
    const { slice, channel } = { ...plane, ...changes };
    plane = (slice ?? channel) === undefined ? undefined : { slice, channel };
    void edits.updateSettings('channel' in changes ? { plane, levels: undefined } : { plane });
  }
</script>

<section class="stack" aria-label="Stack">
  <h3>Stack</h3>
  {#if planes.slices > 1}
    <label class="row">
      <span class="spacer">Slice</span>
      <select
        bind:value={() => plane?.slice ?? 'max', (slice) => choose({ slice: slice === 'max' ? undefined : slice })}
      >
        <option value="max">Maximum of all</option>
        <option value="mean">Mean of all</option>
        {#each { length: planes.slices }, slice (slice)}<option value={slice}>Slice {slice}</option>{/each}
      </select>
    </label>
  {/if}
  {#if planes.channels > 1}
    <label class="row">
      <span class="spacer">Channel</span>
      <select
        bind:value={() => plane?.channel ?? -1, (channel) => choose({ channel: channel < 0 ? undefined : channel })}
      >
        <option value={-1}>{planes.channels > 3 ? 'First three' : 'All'}, as colours</option>
        {#each { length: planes.channels }, channel (channel)}<option value={channel}>Channel {channel}</option>{/each}
      </select>
    </label>
  {/if}
</section>

<style>
  section {
    gap: 8px;
    padding-bottom: 10px;
  }
  select {
    width: 160px;
  }
</style>
