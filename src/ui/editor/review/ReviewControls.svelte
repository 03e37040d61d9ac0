<!-- In the transport bar: the ways to look at a result. They appear once there is one. -->
<script lang="ts">
  import GitCompareArrows from '@lucide/svelte/icons/git-compare-arrows';
  import LayoutGrid from '@lucide/svelte/icons/layout-grid';
  import LocateFixed from '@lucide/svelte/icons/locate-fixed';
  import Route from '@lucide/svelte/icons/route';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { plural } from '../../kit/format.ts';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';

  const { project, propagation, review } = useEditor();
  const { problems } = $derived(review);
</script>

{#if project.masks.labelledFrames > 1 && !propagation.task.running}
  <span class="divider"></span>
  <CommandButton command="followObject" icon={LocateFixed} pressed={review.gaze.follows} />
  <CommandButton command="showPath" icon={Route} pressed={review.gaze.showsPath} />
  <CommandButton command="closeUps" icon={LayoutGrid} />
  {#if problems.length > 0}
    <span class="problems">
      <CommandButton
        command="nextProblem"
        icon={TriangleAlert}
        text={plural(problems.length, 'problem')}
        variant="ghost"
      />
    </span>
  {/if}
  {#if review.changes.all.length > 0}
    <CommandButton
      command="nextChange"
      icon={GitCompareArrows}
      text={plural(review.changes.all.length, 'change')}
      variant="ghost"
    />
  {/if}
{/if}

<style>
  .problems :global(svg) {
    color: var(--warning);
  }
</style>
