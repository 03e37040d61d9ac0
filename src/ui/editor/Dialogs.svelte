<script lang="ts">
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
  label="Drop masks to import them"
  disabled={layout.dialog !== undefined}
  ondrop={(files) => (layout.dialog = { kind: areCheckpoints(files) ? 'models' : 'import', files })}
/>
