import FolderSync from '@lucide/svelte/icons/folder-sync';
import HardDriveDownload from '@lucide/svelte/icons/hard-drive-download';
import Unlink from '@lucide/svelte/icons/unlink';
import { canTie } from './disk.ts';
import type { ProjectBackup } from './project-backup.svelte.ts';

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function describeBackup({ record: { last }, isCurrent, lacksFootage }: ProjectBackup): string {
  if (!last) return 'Never backed up';
  const state = !isCurrent
    ? 'Changed since its backup of'
    : lacksFootage
      ? 'Masks backed up, without the footage,'
      : 'Backed up';
  return `${state} ${dates.format(last.time)}`;
}

/** What would be gone for good, if the project were deleted. */
export function describeLoss({ record: { last }, isCurrent, lacksFootage }: ProjectBackup): string {
  if (!last) return 'It has no backup.';
  const changes = isCurrent ? [] : ['It has changed since its backup.'];
  return [...changes, ...(lacksFootage ? ['The footage is not in its backup, so keep the original.'] : [])].join(' ');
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
          hint: 'In a folder of its own, updated as you work',
          icon: FolderSync,
          run: () => backup.tie(project),
        },
  ];
}
