<!-- The detector's tracks, for those who want only a few of them. -->
<script lang="ts">
  import List from '@lucide/svelte/icons/list';
  import { LEAST_TRACK_SCORE } from '../../detect/life-cycle.ts';
  import { useEditor } from '../editor/context.ts';
  import Button from '../kit/Button.svelte';
  import Disclosure from '../kit/Disclosure.svelte';
  import Segmented from '../kit/Segmented.svelte';
  import Slider from '../kit/Slider.svelte';
  import Switch from '../kit/Switch.svelte';
  import Chip from './Chip.svelte';
  import { TrackList } from './track-list.svelte.ts';
  import TrackRow from './TrackRow.svelte';

  const editor = useEditor();
  const { finding, project } = editor;
  const list = new TrackList(editor);
  const { settings } = list;

  const waiting = $derived(list.shown.filter(({ object }) => object === undefined));

  function toggle(category: string): void {
    if (!list.hiddenCategories.delete(category)) list.hiddenCategories.add(category);
  }
</script>

<Button
  icon={List}
  tip="Look through the footage for all 80 classes"
  disabled={finding.isBusy}
  onclick={() => list.list()}
>
  List what is there
</Button>
{#if !list.isEmpty}
  <Slider
    label="Least score"
    tip="Hide the tracks that the detector is less sure of"
    min={LEAST_TRACK_SCORE}
    max={0.99}
    step={0.01}
    format={(score) => `${Math.round(100 * score)}%`}
    bind:value={list.leastScore}
  />
  <div class="classes" role="group" aria-label="Classes">
    {#each list.categories as [category, count] (category)}
      <Chip
        aria-pressed={!list.hiddenCategories.has(category)}
        data-tip="Show or hide this class"
        onclick={() => toggle(category)}
      >
        {category}
        <span class="numeric">{count}</span>
      </Chip>
    {/each}
  </div>
  {#if list.shown.length === 0}
    <p class="muted">Nothing to show. Lower the score, or mark the object with a click.</p>
  {:else}
    <Button
      tip="Make an object of each track in the list"
      disabled={waiting.length === 0 || finding.isBusy}
      onclick={() => list.add(waiting)}
    >
      Add all shown
    </Button>
    <ul class="stack" aria-label="Found objects">
      {#each list.shown as track (`${track.id} ${track.best.frame} ${track.score}`)}
        <TrackRow
          {track}
          added={track.object !== undefined}
          disabled={finding.isBusy}
          onadd={() => list.add([track])}
        />
      {/each}
    </ul>
  {/if}
{/if}
{#if project.lastFrame > 0}
  <Disclosure title="Options of the list">
    <Slider label="Frames between looks" min={1} max={60} bind:value={settings.every} />
    <Segmented
      label="Frames that help to classify"
      options={[
        { value: 'symmetric', label: 'Both sides', tip: 'Symmetric: earlier and later frames' },
        { value: 'sequential', label: 'Past only', tip: 'Sequential: earlier frames only' },
      ]}
      bind:value={settings.mode}
    />
    <Switch label="Use nearby frames" bind:checked={settings.shortTerm} />
    <Switch label="Use the whole video" bind:checked={settings.longTerm} />
  </Disclosure>
{/if}

<style>
  .classes {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
  }
  ul {
    margin: 0;
    padding: 0;
  }
</style>
