<script lang="ts">
  import type { ProjectSummary } from '../../studio/contract.ts';
  import { useBackups } from '../backups/context.ts';
  import { describeLoss } from '../backups/wording.ts';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import { formatBytes } from '../kit/format.ts';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import type { PageLibrary } from './library.svelte.ts';
  import ProjectCard from './ProjectCard.svelte';

  let { library, projects }: { library: PageLibrary; projects: ProjectSummary[] } = $props();
  const backups = useBackups();
  let doomed = $state.raw<ProjectSummary>();
</script>

<section class="stack" aria-labelledby="projects">
  <div class="heading row">
    <h2 id="projects" class="spacer">Projects</h2>
    {#if library.storage?.room}
      {@const { room, persistent } = library.storage}
      <span class="muted small">
        {formatBytes(room.used)} used of {formatBytes(room.quota)}{persistent ? ' · protected from clean-up' : ''}
      </span>
    {/if}
  </div>
  <TaskProgress task={library.copying} label="Duplicating" />
  <ul>
    {#each projects as project (project.id)}
      <ProjectCard {project} {library} backup={backups.of(project.id)} ondelete={() => (doomed = project)} />
    {/each}
  </ul>
</section>

{#if doomed}
  {@const { id, name } = doomed}
  <ConfirmDialog
    title="Delete “{name}”?"
    description="Its masks and its copy of the footage are removed from this browser. This cannot be undone. {describeLoss(
      backups.of(id),
    )}"
    action="Delete"
    onconfirm={() => library.delete(id, () => backups.of(id).forget())}
    onclose={() => (doomed = undefined)}
  />
{/if}

<style>
  .heading {
    flex-wrap: wrap;
    min-height: var(--control);
  }
  h2 {
    font-size: var(--text-large);
  }
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
    gap: 16px;
  }
</style>
