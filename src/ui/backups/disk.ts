/** Files on the user's disk, through the File System Access API. Only Chromium's desktop browsers have it. */
import { safeFileName } from '../../formats/files/names.ts';

const WRITING = { mode: 'readwrite' } as const;

type PickerWindow = Window & {
  showDirectoryPicker?: (options: typeof WRITING & { id: string }) => Promise<FileSystemDirectoryHandle>;
};
type Guarded = FileSystemFileHandle &
  Record<'queryPermission' | 'requestPermission', (options: typeof WRITING) => Promise<PermissionState>>;

export function canTie(): boolean {
  return 'showDirectoryPicker' in window;
}

/**
 * Asks for a folder, and makes a new file in it. A save dialog would not do: it empties an existing file the moment
 * that it is chosen, and that file may be the last good backup. Call it straight from a click.
 */
export async function chooseFile(project: string): Promise<{ file: FileSystemFileHandle; folder: string }> {
  const folder = await (window as PickerWindow).showDirectoryPicker!({ ...WRITING, id: 'backups' });
  const taken = new Set<string>();
  for await (const name of folder.keys()) taken.add(name.normalize().toLowerCase());
  for (let number = 1; ; number++) {
    const name = `${safeFileName(project)}${number > 1 ? ` ${number}` : ''}.maskreel`;
    if (taken.has(name.normalize().toLowerCase())) continue;
    return { file: await folder.getFileHandle(name, { create: true }), folder: folder.name };
  }
}

export async function mayWrite(file: FileSystemFileHandle): Promise<boolean> {
  return (await (file as Guarded).queryPermission(WRITING)) === 'granted';
}

/** Call it straight from a click. */
export async function askToWrite(file: FileSystemFileHandle): Promise<boolean> {
  return (await (file as Guarded).requestPermission(WRITING)) === 'granted';
}
