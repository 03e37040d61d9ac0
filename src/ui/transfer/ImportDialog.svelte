<script lang="ts">
  import { onMount } from 'svelte';
  import { isPictureName, isVideoName } from '../../base/file-kinds.ts';
  import { baseName, extensionOf, type NamedBlob } from '../../base/files.ts';
  import type { FrameRange } from '../../base/geometry.ts';
  import type { ReadingChoices } from '../../formats/contract.ts';
  import type { ObjectId } from '../../masks/types.ts';
  import type { ImportEffect, ImportPreview } from '../../studio/contract.ts';
  import Button from '../kit/Button.svelte';
  import Dialog from '../kit/Dialog.svelte';
  import { plural } from '../kit/format.ts';
  import Notice from '../kit/Notice.svelte';
  import Slider from '../kit/Slider.svelte';
  import Switch from '../kit/Switch.svelte';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import { type Toast, toasts } from '../kit/toasts.svelte.ts';
  import type { Studio } from '../state/connection.svelte.ts';
  import { pickFiles } from '../state/files.ts';
  import { describeError } from '../state/problems.ts';
  import type { Project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { describeFrames } from './frame-ranges.ts';
  import { describeEffect } from './import-effect.ts';
  import { carriedMapping } from './import-mapping.ts';
  import ImportMapping from './ImportMapping.svelte';
  import ImportPicture from './ImportPicture.svelte';
  import ImportPlacements from './ImportPlacements.svelte';
  import ImportReading from './ImportReading.svelte';
  import ImportScope from './ImportScope.svelte';

  interface Props {
    studio: Studio;
    project: Project;
    /** Where a lone mask goes that names no frame. */
    frame: number;
    files: NamedBlob[];
    onclose: () => void;
  }

  let { studio, project, frame, files, onclose }: Props = $props();

  /** More masks than this, on most of the clip, are an earlier result rather than chosen frames. */
  const FEW_MASKS = 10;

  const task = new Task();
  let chosen = $state.raw<NamedBlob[]>([]);
  let choices = $state.raw<ReadingChoices>({});
  let shown = $state(0);
  /** Whether the studio holds the masks of `preview`, and not those of a reading that failed or is under way. */
  let isCurrent = $state(false);
  let preview = $state.raw<ImportPreview>();
  let problem = $state.raw<Toast>();
  let mapping = $state<Record<ObjectId, ObjectId>>({});
  let asReferences = $state(true);
  let range = $state.raw<FrameRange>();
  let replace = $state(false);
  /** What the import would do, or why it would do nothing. */
  let outlook = $state.raw<{ effect?: ImportEffect; obstacle?: string }>({});

  const source = $derived(chosen.length === 1 ? baseName(chosen[0].path) : plural(chosen.length, 'file'));
  const hasPictures = $derived(
    chosen.some(({ path }) => isPictureName(path) || isVideoName(path) || extensionOf(path) === 'zip'),
  );
  const guesses = $derived(preview?.placements?.filter(({ guessed }) => guessed).length ?? 0);
  const hasPrompts = $derived(preview?.hasBoxes && choices.boxesAre === 'prompts');
  const scope = $derived({ mapping: $state.snapshot(mapping), range, replace });
  const showProblem = (error: unknown) => (problem = describeError(error));

  onMount(() => {
    void choose(files);
    return () => {
      task.cancel();
      void studio.cancelImport().catch(() => {});
    };
  });

  $effect(() => {
    if (!isCurrent) return;
    let isLatest = true;
    void studio
      .importEffect(scope)
      .then(
        (effect) => ({ effect }),
        (error: unknown) => ({ obstacle: describeError(error).detail }),
      )
      .then((answer) => isLatest && (outlook = answer));
    return () => (isLatest = false);
  });

  async function choose(others: NamedBlob[]): Promise<void> {
    if (others.length === 0) return;
    [chosen, choices, preview, range] = [others, { boxesAre: 'prompts' }, undefined, undefined];
    await read();
  }

  /** The last preview stays meanwhile, so that a change that fails can be taken back. */
  async function read(changes: ReadingChoices = {}): Promise<void> {
    const asked = (choices = { ...choices, ...changes });
    [problem, isCurrent] = [undefined, false];
    const found = await task.run(
      (job) => studio.previewImport(job, chosen, frame, { ...asked, asks: true }),
      showProblem,
    );
    if (!found || asked !== choices) return;
    mapping = carriedMapping({ found: preview?.objects ?? [], mapping }, found.objects, project.state.objects);
    if (!preview) asReferences = found.frames.length <= Math.max(FEW_MASKS, project.footage.frameCount / 2);
    if (!preview || !found.frames.includes(shown)) shown = found.objects[0]?.frames[0] ?? found.frames[0];
    [preview, isCurrent] = [found, true];
  }

  function place(path: string, frame: number | null): void {
    void read({ frameOf: { ...choices.frameOf, [path]: frame } });
  }

  async function apply(): Promise<void> {
    problem = undefined;
    await task.run(async (job) => {
      const effect = await studio.applyImport(job, { ...scope, asReferences });
      toasts.show({
        tone: effect.missed > 0 ? 'warning' : 'success',
        title: `Imported ${plural(effect.objects, 'object')}`,
        detail: describeEffect(effect),
      });
      onclose();
    }, showProblem);
  }
</script>

<Dialog title="Import masks" description={source} width={560} {onclose}>
  {#if preview}
    <p>Found {plural(preview.objects.length, 'object')} on {describeFrames(preview.frames)}</p>
    <ImportPicture {studio} {preview} footage={project.footage} frame={shown} />
    {#if guesses > 0}
      <Notice tone="warning" title="The names do not tell the frames">
        Check each guess on the picture, and correct its frame.
      </Notice>
    {/if}
    {#if preview.placements?.length}
      <ImportPlacements placements={preview.placements} lastFrame={project.lastFrame} onplace={place} bind:shown />
    {:else if preview.frames.length > 1}
      <Slider
        label="Frame shown"
        min={0}
        max={preview.frames.length - 1}
        format={(place) => String(preview?.frames[place])}
        value={preview.frames.indexOf(shown)}
        onchange={(place) => (shown = preview?.frames[place] ?? shown)}
      />
    {/if}
  {/if}
  {#if preview || problem}<ImportReading
      {choices}
      {hasPictures}
      hasBoxes={preview?.hasBoxes ?? false}
      onchange={read}
    />{/if}
  {#if preview}
    <ImportMapping
      {studio}
      footage={project.footage}
      found={preview.objects}
      existing={project.state.objects}
      disabled={task.running}
      bind:mapping
    />
    {#if preview.notes.length > 0}
      <Notice>
        {#each preview.notes as note, i (i)}<p>{note}</p>{/each}
      </Notice>
    {/if}
    {#if project.masks.labelledFrames > 0 || preview.frames.length > 1}
      <ImportScope footage={project.footage} frames={preview.frames} bind:range bind:replace />
    {/if}
    {#if !hasPrompts}
      <Switch
        label="Use as references"
        hint={asReferences
          ? 'Propagation follows these masks, and never changes them.'
          : 'The masks arrive as predictions, which propagation may replace.'}
        disabled={task.running}
        bind:checked={asReferences}
      />
    {/if}
  {/if}
  <TaskProgress {task} label={isCurrent ? 'Importing masks' : 'Reading masks'} cancellable={false} />

  {#snippet notices()}
    {#if problem}<Notice tone="error" title="Nothing was imported">{problem.detail}</Notice>
    {:else if isCurrent && outlook.obstacle}<Notice tone="warning">{outlook.obstacle}</Notice>
    {:else if isCurrent && outlook.effect}
      {@const { settled } = outlook.effect}
      <Notice tone={settled > 0 ? 'warning' : 'info'}>
        After the import: {describeEffect(outlook.effect)}.
        {#if settled > 0}That overwrites {plural(settled, 'mask')} that you marked or approved.{/if}
      </Notice>
    {/if}
  {/snippet}

  {#snippet footer()}
    <Button variant="ghost" disabled={task.running} onclick={async () => choose(await pickFiles())}>
      Other files…
    </Button>
    <Button variant="ghost" disabled={task.running} onclick={async () => choose(await pickFiles({ folder: true }))}>
      Folder…
    </Button>
    <span class="spacer"></span>
    <Button onclick={onclose}>Cancel</Button>
    <Button variant="primary" disabled={!isCurrent || !outlook.effect || task.running} onclick={apply}>Import</Button>
  {/snippet}
</Dialog>
