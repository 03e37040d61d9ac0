<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Film from '@lucide/svelte/icons/film';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { untrack } from 'svelte';
  import type { ProjectSummary } from '../../studio/contract.ts';
  import BackupButton from '../backups/BackupButton.svelte';
  import type { ProjectBackup } from '../backups/project-backup.svelte.ts';
  import { backupItems, describeBackup } from '../backups/wording.ts';
  import { formatBytes, plural } from '../kit/format.ts';
  import IconButton from '../kit/IconButton.svelte';
  import Menu, { type MenuItem } from '../kit/Menu.svelte';
  import NameInput from '../kit/NameInput.svelte';
  import { formatRoute } from '../state/route.ts';
  import type { PageLibrary } from './library.svelte.ts';

  interface Props {
    project: ProjectSummary;
    library: PageLibrary;
    backup: ProjectBackup;
    ondelete: () => void;
  }

  let { project, library, backup, ondelete }: Props = $props();
  let renaming = $state(false);

  // The list is read again whenever another tab may have changed or backed up a project.
  $effect(() => {
    const { modified } = project;
    untrack(() => {
      backup.noteChange(modified);
      void backup.refresh();
    });
  });

  const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const items: MenuItem[] = $derived([
    { label: 'Rename', icon: Pencil, run: () => (renaming = true) },
    { label: 'Duplicate', icon: Copy, disabled: library.copying.running, run: () => library.duplicate(project.id) },
    ...backupItems(backup, project.name),
    { label: 'Delete', icon: Trash, danger: true, separated: true, run: ondelete },
  ]);

  function showThumbnail(image: HTMLImageElement): () => void {
    const url = URL.createObjectURL(project.thumbnail!);
    image.src = url;
    return () => URL.revokeObjectURL(url);
  }
</script>

<li>
  <div class="picture muted">
    {#if project.thumbnail}<img alt="" {@attach showThumbnail} />{:else}<Film size={24} />{/if}
  </div>
  <div class="text">
    <div class="title row">
      {#if renaming}
        <NameInput
          label="Project name"
          name={project.name}
          onrename={(name) => library.rename(project.id, name)}
          onclose={() => (renaming = false)}
        />
      {:else}
        <a class="truncate spacer" data-name href={formatRoute({ project: project.id, frame: 0 })}>{project.name}</a>
      {/if}
      <Menu {items}>
        {#snippet trigger(props)}
          <IconButton {...props} icon={Ellipsis} label="Actions for {project.name}" />
        {/snippet}
      </Menu>
    </div>
    <p class="muted small truncate">
      {plural(project.frameCount, 'frame')} · {plural(project.objectCount, 'object')} · {formatBytes(project.bytes)}
    </p>
    <p class="muted small truncate">{dates.format(project.modified)}</p>
    <div class="backup row">
      <p class="muted small spacer">{describeBackup(backup)}</p>
      {#if !backup.isCurrent || backup.trouble}<BackupButton {backup} project={project.name} />{/if}
    </div>
  </div>
</li>

<style>
  li {
    position: relative;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--surface);
  }
  li:hover {
    border-color: var(--accent);
  }
  .picture {
    display: flex;
    align-items: center;
    justify-content: center;
    aspect-ratio: 16 / 9;
    overflow: hidden;
    background: var(--stage);
  }
  img {
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
  .text {
    padding: 6px 6px 12px 12px;
  }
  a {
    color: inherit;
    font-weight: 600;
    text-decoration: none;
  }
  /* The whole card is the link. */
  a::after {
    content: '';
    position: absolute;
    inset: 0;
  }
  .backup {
    gap: 0;
    min-height: var(--control);
    margin-bottom: -6px;
  }
  .text :global(button) {
    position: relative;
  }
</style>
