<!-- Starts a search, and says what must be downloaded for it. -->
<script lang="ts">
  import ScanSearch from '@lucide/svelte/icons/scan-search';
  import { useEditor } from '../editor/context.ts';
  import Button from '../kit/Button.svelte';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import { pickFiles } from '../state/files.ts';
  import { DOWNLOAD_NOTE } from './download-note.ts';

  let { label }: { label: string } = $props();
  const { finding, propagation, project, layout } = useEditor();

  // The Models dialog may have added or deleted the detector.
  $effect(() => {
    if (layout.tab === 'find' && !layout.dialog) void finding.lookForDetector();
  });

  async function choose(): Promise<void> {
    const [file] = await pickFiles({ accept: '.safetensors' });
    if (file) await finding.choose(file);
  }
</script>

{#if finding.task.running}
  <TaskProgress task={finding.task} label="Working" />
{:else if propagation.task.running && project.lastFrame === 0}
  <TaskProgress task={propagation.task} label="Working" />
{:else}
  <Button
    variant="primary"
    icon={ScanSearch}
    tip="Give each one a mask on every frame, whenever it enters"
    disabled={finding.isBusy || finding.classes.length === 0}
    onclick={() => finding.findAndTrack()}
  >
    {label}
  </Button>
  {#if !finding.detector}
    <p class="muted small">{DOWNLOAD_NOTE}</p>
    <Button variant="ghost" tip="model.safetensors of facebook/detr-resnet-50" onclick={choose}>Choose its file</Button>
  {/if}
{/if}
