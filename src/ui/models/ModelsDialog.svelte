<!-- Adds and deletes checkpoints, and chooses the open project's among them. -->
<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash-2';
  import Upload from '@lucide/svelte/icons/upload';
  import { onDestroy, onMount } from 'svelte';
  import { isAbort, messageOf } from '../../base/errors.ts';
  import type { NamedBlob } from '../../base/files.ts';
  import { describesSam } from '../../networks/contract.ts';
  import type { StoredModel } from '../../studio/contract.ts';
  import Button from '../kit/Button.svelte';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import Dialog from '../kit/Dialog.svelte';
  import Disclosure from '../kit/Disclosure.svelte';
  import { formatBytes } from '../kit/format.ts';
  import IconButton from '../kit/IconButton.svelte';
  import Notice from '../kit/Notice.svelte';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import type { Studio } from '../state/connection.svelte.ts';
  import { droppedFiles, pickFiles } from '../state/files.ts';
  import { attempt } from '../state/problems.ts';
  import type { Project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import ModelSources from './ModelSources.svelte';
  import { CHOICES, PURPOSES } from './roles.ts';

  interface Props {
    studio: Studio;
    project?: Project;
    /** Checkpoints that were dropped elsewhere on the page. */
    files?: NamedBlob[];
    onclose: () => void;
  }

  let { studio, project, files = [], onclose }: Props = $props();
  let models = $state.raw<StoredModel[]>([]);
  let outcomes = $state<{ added: boolean; text: string }[]>([]);
  let doomed = $state.raw<StoredModel>();
  let hovering = $state(false);
  const task = new Task();

  onMount(() => void refresh().then(() => add(files)));
  onDestroy(() => task.cancel());

  async function refresh(): Promise<void> {
    models = (await attempt(studio.listModels())) ?? models;
  }

  async function add(chosen: NamedBlob[]): Promise<void> {
    if (chosen.length === 0 || task.running) return;
    outcomes = [];
    await task.run(async (job) => {
      for (const file of chosen) {
        try {
          outcomes.push({ added: true, text: await adopt(await studio.addModel(job, file)) });
        } catch (error) {
          if (isAbort(error)) throw error;
          outcomes.push({ added: false, text: messageOf(error) });
        }
      }
    });
  }

  /** Whoever adds a model with a project open means to use it there. */
  async function adopt({ id, name, network, role }: StoredModel): Promise<string> {
    await refresh();
    const choice = CHOICES.find((candidate) => candidate.role === role);
    if (!choice) return `${name} is ${network}.`;
    if (!project) return `${name} is ${network}. Open a project, and choose it here for ${PURPOSES[role]}.`;
    await studio.updateSettings({ [choice.setting]: id });
    return `${name} is ${network}. This project now uses it for ${PURPOSES[role]}.`;
  }

  async function remove({ id }: StoredModel): Promise<void> {
    outcomes = [];
    await attempt(studio.deleteModel(id));
    await refresh();
  }

  /** The page behind takes drops too, as footage or masks. */
  function claim(event: DragEvent): void {
    event.preventDefault();
    event.stopPropagation();
    hovering = event.type === 'dragover' || event.type === 'dragenter';
    if (event.type === 'drop' && event.dataTransfer) void attempt(droppedFiles(event.dataTransfer).then(add));
  }
</script>

<svelte:window ondragentercapture={claim} ondragovercapture={claim} ondragleavecapture={claim} ondropcapture={claim} />

<Dialog
  title="Models"
  description="The built-in models need nothing from you. Larger sizes of SAM 2.1 and other published networks run from their authors’ files."
  width={600}
  {onclose}
>
  {#if project}
    <section class="choices" aria-label="This project’s models">
      {#each CHOICES as { role, setting, label } (role)}
        {@const fitting = models.filter((model) => model.role === role || (role === 'clicks' && describesSam(model)))}
        <label>
          <span class="small muted">{label}</span>
          <select
            value={fitting.find(({ id }) => id === project.state.settings[setting])?.id ?? ''}
            onchange={({ currentTarget }) =>
              attempt(studio.updateSettings({ [setting]: currentTarget.value || undefined }))}
          >
            <option value="">Built-in</option>
            {#each fitting as { id, network, name } (id)}<option value={id}>{network} ({name})</option>{/each}
          </select>
        </label>
      {/each}
    </section>
  {/if}

  <div class={['drop-zone', { hovering }]}>
    {#if task.running}
      <TaskProgress {task} label="Checking the file" />
    {:else}
      <Button icon={Upload} data-autofocus onclick={async () => add(await pickFiles())}>Choose a file</Button>
      <p class="small muted">or drop a .pth or .safetensors file here. It stays in this browser, for use offline.</p>
    {/if}
  </div>

  <div class="outcomes stack" aria-live="polite">
    {#each outcomes as { added, text }, index (index)}
      <Notice tone={added ? 'success' : 'error'}>{text}</Notice>
    {/each}
  </div>

  {#if models.length > 0}
    <ul aria-label="Your models">
      {#each models as model (model.id)}
        <li class="row">
          <strong>{model.network}</strong>
          <span class="muted truncate spacer">{model.name}</span>
          <span class="small muted">for {PURPOSES[model.role]} · {formatBytes(model.bytes)}</span>
          <IconButton icon={Trash} label="Delete {model.name}" onclick={() => (doomed = model)} />
        </li>
      {/each}
    </ul>
  {/if}

  <Disclosure title="Where to get the files"><ModelSources /></Disclosure>
</Dialog>

{#if doomed}
  {@const model = doomed}
  <ConfirmDialog
    title="Delete {model.name}?"
    description="Projects that use it go back to the built-in model. Their masks stay."
    action="Delete"
    onconfirm={() => remove(model)}
    onclose={() => (doomed = undefined)}
  />
{/if}

<style>
  .choices {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(150px, 1fr));
    gap: 12px;
  }
  label {
    display: grid;
    gap: 4px;
  }
  select {
    text-overflow: ellipsis;
  }
  .drop-zone {
    display: grid;
    align-content: center;
    gap: 8px;
    min-height: 104px;
    padding: 16px;
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius);
    background: var(--sunken);
  }
  .drop-zone > :global(button),
  .drop-zone > p {
    justify-self: center;
  }
  .hovering {
    border-color: var(--accent-text);
    background: var(--accent-soft);
  }
  .outcomes:empty {
    position: absolute;
  }
  li {
    padding: 4px 0;
    border-bottom: 1px solid var(--line);
  }
</style>
