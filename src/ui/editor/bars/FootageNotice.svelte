<!-- Says so when the browser holds no copy of the footage, and takes it back if it is missing. -->
<script lang="ts">
  import { supplyFootage } from '../../backups/supply-footage.ts';
  import Button from '../../kit/Button.svelte';
  import Notice from '../../kit/Notice.svelte';
  import TaskProgress from '../../kit/TaskProgress.svelte';
  import { pickFiles } from '../../state/files.ts';
  import { Task } from '../../state/task.svelte.ts';
  import { useEditor } from '../context.ts';

  const { studio, project } = useEditor();
  const task = new Task();

  async function supply(folder: boolean): Promise<void> {
    await supplyFootage(studio, await pickFiles({ folder }), task);
  }
</script>

{#if project.source === 'unsaved'}
  <div class="banner" role="status">
    <Notice tone="warning" title="The footage could not be stored">
      Your masks are saved. Keep the original: you will be asked for it when you open this project again.
    </Notice>
  </div>
{:else if project.source === 'missing'}
  <div class="banner" role="status">
    <Notice tone="warning" title="The footage is not in this browser">
      <div class="row">
        <p class="spacer">Your masks are safe. Choose “{project.footage.name}” again to see and track it.</p>
        <Button disabled={task.running} onclick={() => supply(false)}>Choose files</Button>
        {#if project.footage.kind === 'frames'}
          <Button disabled={task.running} onclick={() => supply(true)}>Choose a folder</Button>
        {/if}
      </div>
      <TaskProgress {task} label="Reading the footage" />
    </Notice>
  </div>
{/if}

<style>
  .banner {
    margin: 12px 12px 0;
  }
</style>
