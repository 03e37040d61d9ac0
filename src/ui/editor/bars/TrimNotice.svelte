<!-- Offers to trim long footage before any work is done on it. -->
<script lang="ts">
  import Scissors from '@lucide/svelte/icons/scissors';
  import Button from '../../kit/Button.svelte';
  import { formatDuration, plural } from '../../kit/format.ts';
  import Notice from '../../kit/Notice.svelte';
  import { useEditor } from '../context.ts';

  const LONG_FRAMES = 900;

  const { project, layout } = useEditor();
  const { frameCount, duration, kind } = project.footage;
  let declined = $state(false);
  const isFresh = $derived(!project.state.settings.trim && project.masks.labelledFrames === 0);
</script>

{#if frameCount > LONG_FRAMES && isFresh && !declined}
  <div class="banner" role="status">
    <Notice tone="info">
      <div class="row">
        <p class="spacer">
          This clip has {plural(frameCount, 'frame')}{kind === 'video' ? ` (${formatDuration(duration)})` : ''}. If you
          need only a part, choose it first: nothing else is then tracked or exported.
        </p>
        <Button icon={Scissors} onclick={() => (layout.dialog = { kind: 'trim' })}>Choose a part</Button>
        <Button variant="ghost" onclick={() => (declined = true)}>Use it all</Button>
      </div>
    </Notice>
  </div>
{/if}

<style>
  .banner {
    margin: 12px 12px 0;
  }
  .row {
    flex-wrap: wrap;
  }
  p {
    min-width: 200px;
  }
</style>
