<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import Boxes from '@lucide/svelte/icons/boxes';
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import Download from '@lucide/svelte/icons/download';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Film from '@lucide/svelte/icons/film';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Keyboard from '@lucide/svelte/icons/keyboard';
  import Lightbulb from '@lucide/svelte/icons/lightbulb';
  import Moon from '@lucide/svelte/icons/moon';
  import PanelRight from '@lucide/svelte/icons/panel-right';
  import Redo from '@lucide/svelte/icons/redo-2';
  import Sun from '@lucide/svelte/icons/sun';
  import Undo from '@lucide/svelte/icons/undo-2';
  import Upload from '@lucide/svelte/icons/upload';
  import BackupButton from '../../backups/BackupButton.svelte';
  import { supplyFootage } from '../../backups/supply-footage.ts';
  import { backupItems } from '../../backups/wording.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import Logo from '../../kit/Logo.svelte';
  import Menu, { type MenuItem } from '../../kit/Menu.svelte';
  import NameInput from '../../kit/NameInput.svelte';
  import OfflineStatus from '../../offline/OfflineStatus.svelte';
  import { pickFiles } from '../../state/files.ts';
  import { openGuide } from '../../state/guide.ts';
  import { hints, theme } from '../../state/preferences.svelte.ts';
  import { formatRoute } from '../../state/route.ts';
  import CommandButton from '../CommandButton.svelte';
  import { describeCommand, useEditor } from '../context.ts';
  import ClipControls from './ClipControls.svelte';
  import EngineStatus from './EngineStatus.svelte';
  import SaveStatus from './SaveStatus.svelte';

  const { studio, completeness, connection, project, edits, layout, commands, clips } = useEditor();
  const back = clips.collection ? 'All clips' : 'All projects';
  const backup = connection.backups.of(project.id);
  let renaming = $state(false);

  const items: MenuItem[] = $derived([
    {
      label: 'Import a folder of masks',
      icon: FolderOpen,
      run: async () => layout.importMasks(await pickFiles({ folder: true })),
    },
    { label: 'Choose the footage again', icon: Film, run: async () => supplyFootage(studio, await pickFiles()) },
    { label: 'Models', icon: Boxes, run: () => (layout.dialog = { kind: 'models', files: [] }) },
    ...backupItems(backup, project.state.name),
    { label: 'Guide', icon: BookOpen, separated: true, run: openGuide },
    { ...describeCommand(commands, 'shortcuts'), icon: Keyboard },
    hints.value === 'shown'
      ? { label: 'Hide hints', icon: Lightbulb, run: () => (hints.value = 'hidden') }
      : { label: 'Show hints', icon: Lightbulb, run: () => (hints.value = 'shown') },
    theme.current === 'dark'
      ? { label: 'Light theme', icon: Sun, run: theme.toggle }
      : { label: 'Dark theme', icon: Moon, run: theme.toggle },
  ]);

  const withStep = (verb: string, step?: string): string => (step ? `${verb}: ${step}` : verb);
</script>

<header class="row">
  <a class="row" href={formatRoute({ collection: clips.collection?.id, frame: 0 })} aria-label={back} data-tip={back}>
    <ChevronLeft size={15} /><Logo />
  </a>
  <h1 class="row">
    {#if renaming}
      <NameInput
        label="Project name"
        name={project.state.name}
        onrename={(name) => edits.rename(name)}
        onclose={() => (renaming = false)}
      />
    {:else}
      <button class="truncate" data-name data-tip="Rename the project" onclick={() => (renaming = true)}>
        {project.state.name}
      </button>
    {/if}
  </h1>
  {#if clips.collection}<ClipControls />{/if}
  <SaveStatus />
  <BackupButton {backup} project={project.state.name} />
  <span class="spacer"></span>
  <span class="offline row"><OfflineStatus /></span>
  <EngineStatus />
  <span class="divider"></span>
  <CommandButton command="undo" icon={Undo} label={withStep('Undo', project.state.undo)} />
  <CommandButton command="redo" icon={Redo} label={withStep('Redo', project.state.redo)} />
  <span class="divider"></span>
  <CommandButton command="importMasks" icon={Upload} text="Import" variant="ghost" />
  <CommandButton
    command="export"
    icon={Download}
    text="Export"
    label="Export masks, mattes, video or the project"
    variant={completeness.isComplete ? 'primary' : 'secondary'}
  />
  <span class="divider"></span>
  <CommandButton command="togglePanel" icon={PanelRight} />
  <Menu {items}>
    {#snippet trigger(props)}<IconButton {...props} icon={Ellipsis} label="More" />{/snippet}
  </Menu>
</header>

<style>
  header {
    gap: 4px;
    height: calc(var(--control) + 16px);
    padding: 0 8px 0 4px;
    overflow: auto hidden;
    border-bottom: 1px solid var(--line);
    scrollbar-width: none;
  }
  a {
    gap: 1px;
    padding: 4px 5px 4px 1px;
    border-radius: var(--radius);
    color: var(--muted);
  }
  h1 {
    min-width: 60px;
    max-width: 360px;
  }
  h1 button {
    height: var(--control);
    padding: 0 6px;
    border-radius: var(--radius-small);
  }
  a:hover,
  h1 button:hover {
    background: var(--hover);
  }
  .offline {
    margin-right: 8px;
  }
  @media (max-width: 1100px) {
    .offline {
      display: none;
    }
  }
  @media (max-width: 860px) {
    header {
      flex-wrap: wrap;
      height: auto;
      padding-block: 4px;
    }
    .divider {
      display: none;
    }
    /* Quiet buttons keep their icons, and their names for screen readers. */
    header :global(.button.ghost:has(> *)) {
      gap: 0;
      font-size: 0;
    }
  }
</style>
