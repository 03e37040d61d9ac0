<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { onMount } from 'svelte';
  import type { Job } from '../../base/job.ts';
  import { transfer } from '../../base/rpc.ts';
  import { isForTraining, isLabelFormat, needsMasks } from '../../formats/datasets/purposes.ts';
  import { DEFAULT_VALIDATION, splitClips } from '../../formats/datasets/split.ts';
  import { fileNamesOf, safeFileName } from '../../formats/files/names.ts';
  import { listSome } from '../../formats/reading/wording.ts';
  import { chooseClips } from '../../studio/collections/choose-clips.ts';
  import type { DatasetRequest } from '../../studio/collections/contract.ts';
  import type { ExportFormat } from '../../studio/contract.ts';
  import Button from '../kit/Button.svelte';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import Dialog from '../kit/Dialog.svelte';
  import { formatPercent, plural } from '../kit/format.ts';
  import Notice from '../kit/Notice.svelte';
  import Slider from '../kit/Slider.svelte';
  import Switch from '../kit/Switch.svelte';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import { type Toast, toasts } from '../kit/toasts.svelte.ts';
  import type { Studio } from '../state/connection.svelte.ts';
  import { attempt, describeError } from '../state/problems.ts';
  import { Task } from '../state/task.svelte.ts';
  import { DEFAULT_LABEL_CHOICES, labelRequest } from '../transfer/label-choices.ts';
  import LabelOptions from '../transfer/LabelOptions.svelte';
  import { openSaveTarget, saveTo } from '../transfer/save-target.ts';
  import ClipLooks from './ClipLooks.svelte';
  import type { Collection } from './collection.svelte.ts';

  let { studio, collection, onclose }: { studio: Studio; collection: Collection; onclose: () => void } = $props();

  const task = new Task();
  let formats = $state.raw<ExportFormat[]>([]);
  let chosen = $state('yolo');
  let validation = $state(DEFAULT_VALIDATION);
  let typedEvery = $state<number | null>(1);
  let onlyDone = $state(false);
  let classFromId = $state(false);
  let matting = $state(false);
  let labels = $state({ ...DEFAULT_LABEL_CHOICES });
  let looks = $state<ReturnType<typeof ClipLooks>>();
  let problem = $state.raw<Toast>();
  let confirming = $state(false);

  const { view } = $derived(collection);
  const format = $derived(formats.find(({ id }) => id === chosen));
  const isTraining = $derived(format !== undefined && isForTraining(format));
  const every = $derived(isTraining ? Math.max(1, Math.floor(typedEvery ?? 1)) : 1);
  const clips = $derived(format ? chooseClips(view.clips, format, onlyDone) : []);
  const held = $derived.by(() => {
    const names = fileNamesOf(clips.map(({ name }) => name));
    const splits = splitClips(
      clips.map(({ split }, i) => ({ name: names[i], split })),
      validation,
    );
    return clips.filter((_, i) => splits[i] === 'val').map(({ name }) => name);
  });
  const withMasks = $derived(format !== undefined && needsMasks(format));
  const frames = $derived(
    clips.reduce(
      (sum, clip) => sum + Math.ceil(((isTraining && withMasks && clip.labelledFrames) || clip.frames) / every),
      0,
    ),
  );
  const unfinished = $derived(withMasks ? clips.filter(({ state }) => state === 'marked').length : 0);
  const leftOut = $derived(format && isLabelFormat(format) ? clips.reduce((sum, clip) => sum + clip.classless, 0) : 0);
  const classless = $derived(
    isTraining && withMasks ? clips.flatMap(({ classes }) => classes).filter((name) => !name).length - leftOut : 0,
  );

  onMount(() => {
    void attempt(studio.listCollectionFormats()).then((found) => (formats = found ?? []));
    return () => task.cancel();
  });

  /** A stop here ends the run, which would otherwise carry on behind the dialog. */
  async function trackAll(job: Job): Promise<void> {
    if ((await studio.propagateAll(job, view.id)).finished) return;
    await studio.pausePropagateAll(view.id);
    throw new DOMException('Tracking was stopped.', 'AbortError');
  }

  async function start(format: ExportFormat, tracksFirst: boolean): Promise<void> {
    const { id, usesMatting } = format;
    problem = undefined;
    const request: DatasetRequest = {
      ...labelRequest(format, labels),
      ...looks?.request(),
      validation,
      every,
      onlyDone,
      classFromId,
    };
    if (usesMatting) request.matting = matting;
    const done = await task.run(
      async (job) => {
        const target = await openSaveTarget(`${safeFileName(view.name)}-${id}.zip`);
        const write = (sink: WritableStream<Uint8Array>) =>
          collection.alone(async () => {
            if (tracksFirst) await trackAll(job).finally(() => collection.refresh());
            return studio.exportCollection(job, view.id, id, transfer(sink, [sink]), request);
          });
        return { name: target.name, ...(await saveTo(job, target, write)) };
      },
      (error) => (problem = describeError(error)),
    );
    if (!done) return;
    const detail = done.warnings.join(' ');
    toasts.show({ tone: detail ? 'warning' : 'success', title: `Exported ${done.name}`, detail, stays: detail !== '' });
    onclose();
  }
</script>

<Dialog
  title="Export the collection"
  description="{plural(clips.length, 'clip')} of {view.clips.length}, {plural(frames, 'frame')}"
  width={520}
  onclose={() => (task.running ? (confirming = true) : onclose())}
>
  <fieldset class="stack" disabled={task.running}>
    <label class="row">
      <span class="spacer">Format</span>
      <select bind:value={chosen}>
        {#each [true, false] as training (training)}
          <optgroup label={training ? 'Training data' : 'Other'}>
            {#each formats.filter((one) => isForTraining(one) === training) as { id, label } (id)}
              <option value={id}>{label}</option>
            {/each}
          </optgroup>
        {/each}
      </select>
    </label>
    <p class="muted">{format?.description}</p>
    {#if format && isTraining}
      <div>
        <Slider label="Validation" min={0} max={0.5} step={0.05} format={formatPercent} bind:value={validation} />
        <p class="muted small">
          {plural(clips.length - held.length, 'clip')} for training, and {held.length > 0 ? listSome(held) : 'none'} for validation.
        </p>
      </div>
      <label class="row">
        <span class="spacer">Every nth frame</span>
        <input type="number" min="1" step="1" bind:value={typedEvery} />
      </label>
      <LabelOptions format={{ ...format, hasImages: withMasks }} bind:choices={labels} />
    {/if}
    {#if format}<ClipLooks {format} bind:this={looks} />{/if}
    {#if format?.usesMatting}
      <Switch label="Matting" hint="True alpha at the edges. Slower" bind:checked={matting} />
    {/if}
    <Switch label="Only clips that are done" bind:checked={onlyDone} />
    {#if classless > 0 && view.classes.length > 1}
      <Switch
        label="Take classes from object ids"
        hint="Object 1 gets the first class, and so on"
        bind:checked={classFromId}
      />
    {/if}
  </fieldset>
  {#if problem}
    <Notice tone="error" title={problem.title}>{problem.detail}</Notice>
  {:else if format && clips.length === 0}
    <Notice tone="warning">No clip {onlyDone ? 'is marked as done' : 'has masks yet'}.</Notice>
  {:else if unfinished > 0 || leftOut > 0 || (classless > 0 && !classFromId)}
    <Notice tone="warning">
      {#if unfinished > 0}<p>
          Not fully tracked: {plural(unfinished, 'clip')}.
        </p>{/if}
      {#if leftOut > 0}<p>Left out, as their class was deleted: {plural(leftOut, 'object')}.</p>{/if}
      {#if classless > 0 && !classFromId}
        <p>
          No class: {plural(classless, 'object')}, to be written
          {view.classes.length === 1 ? `as “${view.classes[0].name}”` : 'by name, or else as “object”'}.
        </p>
      {/if}
    </Notice>
  {/if}

  {#snippet footer()}
    {#if task.running}
      <div class="spacer"><TaskProgress {task} label="Exporting" /></div>
    {:else}
      <Button onclick={onclose}>Cancel</Button>
      {#if unfinished > 0}<Button onclick={() => format && start(format, false)}>Download unfinished</Button>{/if}
      <Button
        variant="primary"
        icon={Download}
        disabled={clips.length === 0}
        onclick={() => format && start(format, unfinished > 0)}
      >
        {unfinished > 0 ? 'Track, then download' : 'Download'} .zip
      </Button>
    {/if}
  {/snippet}
</Dialog>

{#if confirming}
  <ConfirmDialog
    title="Stop exporting?"
    description="The unfinished file will be discarded."
    action="Stop"
    onconfirm={onclose}
    onclose={() => (confirming = false)}
  />
{/if}

<style>
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  input {
    width: 80px;
  }
</style>
