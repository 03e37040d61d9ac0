import FolderSync from '@lucide/svelte/icons/folder-sync';
import HardDriveDownload from '@lucide/svelte/icons/hard-drive-download';
import Unlink from '@lucide/svelte/icons/unlink';
import { canTie } from './disk.ts';
import type { ProjectBackup } from './project-backup.svelte.ts';

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function describeBackup({ record: { last }, isCurrent }: ProjectBackup): string {
  if (!last) return 'Never backed up';
  return `${isCurrent ? 'Backed up' : 'Changed since its backup of'} ${dates.format(last.time)}`;
}

export function backupItems(backup: ProjectBackup, project: string) {
  const { tie } = backup.record;
  const download = {
    label: 'Download a backup',
    hint: 'A project file, with the footage',
    icon: HardDriveDownload,
    disabled: backup.downloading.running,
    separated: true,
    run: () => backup.download(project),
  };
  if (!canTie()) return [download];
  return [
    download,
    tie
      ? {
          label: 'Stop backing up to disk',
          hint: `${tie.folder}/${tie.file.name}`,
          icon: Unlink,
          run: () => backup.untie(),
        }
      : {
          label: 'Keep a backup on disk',
          hint: 'In a folder, updated as you work',
          icon: FolderSync,
          run: () => backup.tie(project),
        },
  ];
}
