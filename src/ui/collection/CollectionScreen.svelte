<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import Download from '@lucide/svelte/icons/download';
  import HardDriveDownload from '@lucide/svelte/icons/hard-drive-download';
  import Pause from '@lucide/svelte/icons/pause';
  import Plus from '@lucide/svelte/icons/plus';
  import Undo from '@lucide/svelte/icons/undo-2';
  import Upload from '@lucide/svelte/icons/upload';
  import WandSparkles from '@lucide/svelte/icons/wand-sparkles';
  import type { NamedBlob } from '../../base/files.ts';
  import type { SortedDrop } from '../../studio/collections/contract.ts';
  import Button from '../kit/Button.svelte';
  import FileDrop from '../kit/FileDrop.svelte';
  import { plural } from '../kit/format.ts';
  import IconButton from '../kit/IconButton.svelte';
  import Logo from '../kit/Logo.svelte';
  import Menu, { type MenuItem } from '../kit/Menu.svelte';
  import NameInput from '../kit/NameInput.svelte';
  import Notice from '../kit/Notice.svelte';
  import Segmented from '../kit/Segmented.svelte';
  import { singleClickOnly } from '../kit/single-click.ts';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import type { Studio } from '../state/connection.svelte.ts';
  import { pickFiles } from '../state/files.ts';
  import { attempt } from '../state/problems.ts';
  import { QUALITIES } from '../state/qualities.ts';
  import { formatRoute } from '../state/route.ts';
  import ClassList from './ClassList.svelte';
  import ClipGrid from './ClipGrid.svelte';
  import type { Collection } from './collection.svelte.ts';
  import DropQuestion from './DropQuestion.svelte';
  import ExportCollection from './ExportCollection.svelte';
  import WaitingClips from './WaitingClips.svelte';

  let { studio, collection }: { studio: Studio; collection: Collection } = $props();

  let renaming = $state(false);
  let exporting = $state(false);
  let question = $state.raw<{ files: NamedBlob[]; sorted: SortedDrop }>();
  const { view, propagating, changing, backingUp } = $derived(collection);
  const marked = $derived(view.clips.filter(({ state }) => state === 'marked').length);
  const sourcesFor = (method: 'add' | 'addMasks'): MenuItem[] => [
    { label: 'Choose files', run: async () => collection[method](await pickFiles()) },
    { label: 'Choose a folder', run: async () => collection[method](await pickFiles({ folder: true })) },
  ];

  async function drop(files: NamedBlob[]): Promise<void> {
    const sorted = await attempt(studio.sortDrop(view.id, files));
    if (sorted?.kind === 'clips') await collection.add(files);
    else if (sorted?.kind === 'masks') await collection.addMasks(files);
    else if (sorted) question = { files, sorted };
  }
</script>

<!-- Another tab may have changed the clips meanwhile. -->
<svelte:document onvisibilitychange={() => document.hidden || collection.refresh()} />

<div class="screen">
  <header class="row">
    <a class="row" href={formatRoute({ frame: 0 })} aria-label="All projects" data-tip="All projects">
      <ChevronLeft size={15} /><Logo />
    </a>
    <h1 class="row spacer">
      {#if renaming}
        <NameInput
          label="Collection name"
          name={view.name}
          onrename={(name) => collection.rename(name)}
          onclose={() => (renaming = false)}
        />
      {:else}
        <button class="truncate" data-name data-tip="Rename the collection" onclick={() => (renaming = true)}>
          {view.name}
        </button>
      {/if}
    </h1>
    <IconButton
      icon={Undo}
      label={view.undo ? `Undo: ${view.undo}` : 'Undo'}
      disabled={!view.undo || changing.running}
      onclick={() => collection.undo()}
    />
    <Menu items={sourcesFor('add')}>
      {#snippet trigger(props)}<Button {...props} variant="ghost" icon={Plus}>Add clips</Button>{/snippet}
    </Menu>
    <Menu items={sourcesFor('addMasks')}>
      {#snippet trigger(props)}<Button {...props} variant="ghost" icon={Upload}>Import masks</Button>{/snippet}
    </Menu>
    <Button
      variant="ghost"
      icon={HardDriveDownload}
      tip="Download every clip, with the classes, the split and the settings"
      disabled={backingUp.running || view.clips.length === 0}
      onclick={() => collection.backUp()}
    >
      Back up
    </Button>
    <span class="run" onclickcapture={singleClickOnly}>
      {#if propagating.running}
        <Button icon={Pause} disabled={propagating.stopping} onclick={() => collection.pause()}>Pause</Button>
      {:else}
        <Button
          variant={marked > 0 ? 'primary' : 'secondary'}
          icon={WandSparkles}
          tip={marked > 0 ? `Track ${plural(marked, 'marked clip')}` : 'Open a clip and mark an object first'}
          disabled={marked === 0}
          onclick={() => collection.propagateAll()}
        >
          Propagate all
        </Button>
      {/if}
    </span>
    <Button icon={Download} tip="Write all clips as one data set" onclick={() => (exporting = true)}>Export</Button>
  </header>

  <main>
    <div class="clips stack">
      <TaskProgress task={collection.adding} label="Adding clips" />
      <TaskProgress task={propagating} label="Propagating" cancellable={false} />
      <TaskProgress task={backingUp} label="Backing up" />
      {#if changing.progress}<TaskProgress task={changing} />{/if}
      {#if collection.notes.length > 0}
        <Notice title="About these files">
          <div class="row">
            <!-- svelte-ignore a11y_no_noninteractive_tabindex (it may need scrolling from the keyboard) -->
            <ul class="notes spacer" tabindex="0">
              {#each collection.notes as note, i (i)}<li>{note}</li>{/each}
            </ul>
            <Button onclick={() => (collection.notes = [])}>Dismiss</Button>
          </div>
        </Notice>
      {/if}
      <WaitingClips {collection} />
      <ClipGrid {studio} {collection} />
    </div>
    <aside class="stack" aria-label="Classes and quality">
      <ClassList {collection} />
      <h2>Quality of every clip</h2>
      <Segmented
        label="Quality"
        options={QUALITIES}
        value={view.settings.quality ?? 'balanced'}
        onchange={(quality) => collection.configure({ quality })}
      />
    </aside>
  </main>
</div>

{#if exporting}<ExportCollection {studio} {collection} onclose={() => (exporting = false)} />{/if}
{#if question}<DropQuestion {collection} {...question} onclose={() => (question = undefined)} />{/if}
<FileDrop
  label="Drop clips, their masks, or a list of classes"
  disabled={exporting || question !== undefined}
  ondrop={drop}
/>

<style>
  /* As wide with either button, so that the second half of a double click lands on no other. */
  .run {
    display: grid;
    flex: none;
    min-width: 132px;
  }
  .screen {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100%;
  }
  header {
    flex-wrap: wrap;
    gap: 4px 6px;
    padding: 8px 8px 7px 4px;
    border-bottom: 1px solid var(--line);
  }
  a {
    gap: 1px;
    padding: 4px 5px 4px 1px;
    border-radius: var(--radius);
    color: var(--muted);
  }
  h1 {
    min-width: 60px;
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
  main {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr) 304px;
  }
  .clips {
    padding: 14px 16px;
    overflow: hidden auto;
    background: var(--sunken);
  }
  aside {
    padding: 8px 14px 14px;
    overflow: hidden auto;
    border-left: 1px solid var(--line);
  }
  aside > :global(*) {
    flex: none;
  }
  .notes {
    max-height: 100px;
    overflow: hidden auto;
    overflow-wrap: anywhere;
  }
  h2 {
    margin-top: 12px;
  }
  @media (max-width: 760px) {
    h1 {
      min-width: 70%;
    }
    main {
      display: flex;
      flex-direction: column;
      overflow: hidden auto;
    }
    .clips,
    aside {
      flex: none;
      border: 0;
    }
  }
</style>
