<script lang="ts">
  import ChevronsLeft from '@lucide/svelte/icons/chevrons-left';
  import ChevronsRight from '@lucide/svelte/icons/chevrons-right';
  import Crosshair from '@lucide/svelte/icons/crosshair';
  import Pause from '@lucide/svelte/icons/pause';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import StepForward from '@lucide/svelte/icons/step-forward';
  import WandSparkles from '@lucide/svelte/icons/wand-sparkles';
  import Button from '../../kit/Button.svelte';
  import IconButton from '../../kit/IconButton.svelte';
  import { singleClickOnly } from '../../kit/single-click.ts';
  import TaskProgress from '../../kit/TaskProgress.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';

  const { project, propagation, playhead, completeness } = useEditor();
  const { task } = propagation;

  const corrected = $derived(project.masks.counts.stale > 0);
  const main = $derived.by(() => {
    if (task.running)
      return { icon: Pause, text: task.stopping ? 'Pausing' : 'Pause', label: 'Pause, keeping the masks so far' };
    if (propagation.paused) return { icon: StepForward, text: 'Resume', label: 'Carry on from where it paused' };
    const text = playhead.range ? 'Propagate range' : 'Propagate';
    if (corrected) return { icon: WandSparkles, text, label: 'Track as far as your corrections change the masks' };
    const scope = playhead.range ? 'the range' : project.state.settings.trim ? 'the trimmed part' : 'all frames';
    return {
      icon: WandSparkles,
      text,
      label: propagation.possible ? `Track through ${scope}` : 'Mark an object first',
    };
  });
  const upToDate = $derived.by(() => {
    const { counts } = project.masks;
    return completeness.isTracked && counts.stale + counts.edited === 0;
  });
</script>

<div class="controls row">
  {#if task.running}
    <div class="progress"><TaskProgress {task} label="Preparing" cancellable={false} /></div>
    <IconButton
      icon={Crosshair}
      label="Follow the arriving masks"
      pressed={playhead.motion === 'following'}
      onclick={() => (playhead.motion === 'following' ? playhead.hold() : playhead.follow())}
    />
  {:else}
    {#if propagation.paused}
      <Button
        variant="ghost"
        tip="Track every frame afresh instead of resuming"
        onclick={() => propagation.startOver()}
      >
        Start over
      </Button>
    {:else if corrected}
      <CommandButton command="propagateEveryFrame" icon={RefreshCw} />
    {/if}
    <CommandButton command="propagateBackward" icon={ChevronsLeft} />
    <CommandButton command="propagateForward" icon={ChevronsRight} />
  {/if}
  <span class="main" onclickcapture={singleClickOnly}>
    <CommandButton command="propagate" {...main} variant={task.running || upToDate ? 'secondary' : 'primary'} />
  </span>
</div>

<style>
  .controls {
    flex: 1;
    justify-content: flex-end;
    gap: 2px;
  }
  .progress {
    flex: 1;
    width: 0;
    min-width: 170px;
    margin: 0 10px;
    max-width: 380px;
  }
  .main {
    display: grid;
    min-width: 112px;
    margin-left: 4px;
  }
</style>
