<!-- Which frames and objects are exported. -->
<script lang="ts">
  import type { FrameRange } from '../../base/geometry.ts';
  import type { ObjectId } from '../../masks/types.ts';
  import Button from '../kit/Button.svelte';
  import { plural, swatchColour } from '../kit/format.ts';
  import type { Project } from '../state/project.svelte.ts';
  import FrameField from './FrameField.svelte';
  import { moveEnd } from './frame-ranges.ts';

  interface Props {
    project: Project;
    frames: FrameRange;
    objects: ObjectId[];
  }

  let { project, frames = $bindable(), objects = $bindable() }: Props = $props();
  const { footage } = $derived(project);
  const all = $derived(project.state.objects);

  const FEW_OBJECTS = 4;
</script>

{#if footage.frameCount > 1}
  <h3>Frames</h3>
  <div class="row">
    <FrameField
      label="From frame"
      {footage}
      frame={frames.first}
      onchange={(to) => (frames = moveEnd(frames, 'first', to))}
    />
    to
    <FrameField
      label="To frame"
      {footage}
      frame={frames.last}
      onchange={(to) => (frames = moveEnd(frames, 'last', to))}
    />
  </div>
{/if}
{#if all.length > 1 || objects.length < all.length}
  <div class="heading row">
    <h3 class="spacer">Objects</h3>
    {#if all.length > FEW_OBJECTS}
      <Button variant="ghost" onclick={() => (objects = objects.length < all.length ? all.map(({ id }) => id) : [])}>
        {objects.length < all.length ? 'Tick all' : 'Tick none'}
      </Button>
    {/if}
  </div>
  <div class="objects" role="group" aria-label="{plural(objects.length, 'object')} to export">
    {#each all as { id, name, colour, hidden } (id)}
      <label class="row">
        <input type="checkbox" value={id} bind:group={objects} />
        <span class="dot" style:background={swatchColour(colour)}></span>
        <span class="truncate">{name}</span>
        {#if hidden}<span class="muted small">hidden</span>{/if}
      </label>
    {/each}
  </div>
{/if}

<style>
  h3:not(.spacer),
  .heading {
    margin-bottom: -6px;
  }
  .objects {
    max-height: 108px;
    overflow: hidden auto;
  }
  label {
    min-height: 26px;
  }
  .dot {
    flex: none;
    width: 10px;
    height: 10px;
    border-radius: 50%;
  }
</style>
