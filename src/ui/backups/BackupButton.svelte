<!-- How safe a project is outside the browser. One press makes it so. -->
<script lang="ts">
  import FolderSync from '@lucide/svelte/icons/folder-sync';
  import HardDriveDownload from '@lucide/svelte/icons/hard-drive-download';
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import Button from '../kit/Button.svelte';
  import { formatPercent } from '../kit/format.ts';
  import Spinner from '../kit/Spinner.svelte';
  import type { ProjectBackup } from './project-backup.svelte.ts';
  import { describeBackup } from './wording.ts';

  let { backup, project }: { backup: ProjectBackup; project: string } = $props();

  const look = $derived.by(() => {
    const { record, trouble, downloading } = backup;
    const status = describeBackup(backup);
    if (downloading.running) {
      const text = `Backing up ${formatPercent(downloading.fraction ?? 0)}`;
      return { text, tip: 'Press to stop', run: () => downloading.cancel() };
    }
    if (!record.tie) {
      const [icon, text] = backup.isCurrent ? [ShieldCheck, 'Backed up'] : [HardDriveDownload, 'Back up'];
      return { icon, text, tip: `${status}. Press to download a project file`, run: () => backup.download(project) };
    }
    const path = `${record.tie.folder}/${record.tie.file.name}`;
    const run = () => backup.resume();
    if (!trouble) {
      return {
        icon: FolderSync,
        text: backup.isBehind ? 'Backing up' : 'Backed up',
        tip: `${status}, in ${path}`,
        run,
      };
    }
    return 'failure' in trouble
      ? { icon: TriangleAlert, text: 'Backup failed', tip: `${path}: ${trouble.failure} Press to try again`, run }
      : { icon: TriangleAlert, text: 'Allow backup', tip: `The browser needs your leave to write ${path}`, run };
  });
</script>

<span class={['backup', { troubled: backup.trouble }]}>
  <Button variant="ghost" icon={look.icon} tip={look.tip} onclick={look.run}>
    {#if !look.icon}<Spinner />{/if}
    {look.text}
  </Button>
</span>

<style>
  .backup {
    display: flex;
  }
  .troubled :global(button) {
    color: var(--warning);
  }
</style>
