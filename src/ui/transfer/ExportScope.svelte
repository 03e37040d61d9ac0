<!-- Which frames and objects are exported. -->
<script lang="ts">
  import type { FrameRange } from '../../base/geometry.ts';
  import type { ObjectId } from '../../masks/types.ts';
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
{#if project.state.objects.length > 1}
  <h3>Objects</h3>
  <div class="objects" role="group" aria-label="{plural(objects.length, 'object')} to export">
    {#each project.state.objects as { id, name, colour } (id)}
      <label class="row">
        <input type="checkbox" value={id} bind:group={objects} />
        <span class="dot" style:background={swatchColour(colour)}></span>
        <span class="truncate">{name}</span>
      </label>
    {/each}
  </div>
{/if}

<style>
  h3 {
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
