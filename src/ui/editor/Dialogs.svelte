<script lang="ts">
  import type { NamedBlob } from '../../base/files.ts';
  import { supplyFootage } from '../backups/supply-footage.ts';
  import FileDrop from '../kit/FileDrop.svelte';
  import ModelsDialog from '../models/ModelsDialog.svelte';
  import { areCheckpoints } from '../state/files.ts';
  import ExportDialog from '../transfer/ExportDialog.svelte';
  import ImportDialog from '../transfer/ImportDialog.svelte';
  import { useEditor } from './context.ts';
  import CloseUps from './review/CloseUps.svelte';
  import ShortcutSheet from './ShortcutSheet.svelte';
  import TrimDialog from './TrimDialog.svelte';

  const { studio, project, playhead, layout } = useEditor();
  const onclose = () => (layout.dialog = undefined);

  function drop(files: NamedBlob[]): void {
    if (areCheckpoints(files)) layout.dialog = { kind: 'models', files };
    else if (project.source === 'missing') void supplyFootage(studio, files);
    else layout.dialog = { kind: 'import', files };
  }

  $effect(() => {
    if (layout.dialog) playhead.hold();
  });
</script>

{#if layout.dialog?.kind === 'shortcuts'}
  <ShortcutSheet {onclose} />
{:else if layout.dialog?.kind === 'export'}
  <ExportDialog {onclose} />
{:else if layout.dialog?.kind === 'close-ups'}
  <CloseUps {onclose} />
{:else if layout.dialog?.kind === 'trim'}
  <TrimDialog {onclose} />
{:else if layout.dialog?.kind === 'import'}<ImportDialog
    {studio}
    {project}
    frame={playhead.frame}
    files={layout.dialog.files}
    {onclose}
  />{:else if layout.dialog?.kind === 'models'}<ModelsDialog {studio} {project} files={layout.dialog.files} {onclose} />
{/if}

<FileDrop
  label={project.source === 'missing' ? 'Drop the footage' : 'Drop masks to import them'}
  disabled={layout.dialog !== undefined}
  ondrop={drop}
/>
