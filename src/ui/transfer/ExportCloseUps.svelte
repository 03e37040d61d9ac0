<!-- The objects that are too small to judge in the preview, each close up and named. -->
<script lang="ts">
  import type { ObjectId } from '../../masks/types.ts';
  import type { ViewStyle } from '../../studio/contract.ts';
  import { useEditor } from '../editor/context.ts';
  import { closeUpAround } from '../editor/review/close-ups.ts';
  import { formatCount } from '../kit/format.ts';
  import ExportPreview from './ExportPreview.svelte';

  let { frame, objects, view }: { frame: number; objects: ObjectId[]; view?: ViewStyle } = $props();
  const { studio, project } = useEditor();

  const MOST_SHOWN = 6;
  /** An object is small if it covers less than this share of the frame. */
  const SMALL = 0.02;

  const small = $derived.by(() => {
    const masks = project.masks.at(frame);
    const most = SMALL * project.footage.width * project.footage.height;
    return project.state.objects.filter(
      ({ id }) => objects.includes(id) && masks[id]?.area > 0 && masks[id].area < most,
    );
  });
</script>

{#if small.length > 0}
  <ul class="small muted" aria-label="Close-ups" style:--columns={MOST_SHOWN + 1}>
    {#each small.slice(0, MOST_SHOWN) as { id, name }, place (id)}
      <li>
        {#await studio.boxesOf(id, [frame]).catch(() => []) then [box]}
          {@const crop = box && closeUpAround(box, 1, project.footage)}
          <ExportPreview
            {studio}
            {project}
            {frame}
            {view}
            {crop}
            label="Close-up of {name}"
            viewer="export-close-up-{place}"
            height={62}
          />
        {/await}
        <p class="truncate" data-tip={name}>{name}</p>
      </li>
    {/each}
    {#if small.length > MOST_SHOWN}<li class="more">{formatCount(small.length - MOST_SHOWN)} more</li>{/if}
  </ul>
{/if}

<style>
  ul {
    display: grid;
    grid-template: 82px / repeat(var(--columns), minmax(0, 1fr));
    gap: 6px;
    margin-top: -6px;
    text-align: center;
  }
  .more {
    line-height: 62px;
  }
</style>
