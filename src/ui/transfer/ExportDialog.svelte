<script lang="ts" module>
  import { sweepTemporaryFiles } from './save-target.ts';

  void sweepTemporaryFiles();
</script>

<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { onMount } from 'svelte';
  import { clamp, type FrameRange, framesIn } from '../../base/geometry.ts';
  import { safeFileName } from '../../formats/files/names.ts';
  import { listSome } from '../../formats/reading/wording.ts';
  import type { Purpose } from '../../formats/contract.ts';
  import { isLabelFormat } from '../../formats/datasets/purposes.ts';
  import type { ExportFormat, ExportRequest, Unfinished, ViewStyle } from '../../studio/contract.ts';
  import { isResult } from '../../studio/exporting/contract.ts';
  import { problemsOfExport } from '../../studio/exporting/open-problems.ts';
  import { lookOf, takesBackground } from '../../studio/exporting/looks.ts';
  import BackgroundChoice from '../editor/bars/BackgroundChoice.svelte';
  import MattingSwitch from '../editor/bars/MattingSwitch.svelte';
  import RedactedChoice from '../editor/bars/RedactedChoice.svelte';
  import RedactionChoice from '../editor/bars/RedactionChoice.svelte';
  import { useEditor } from '../editor/context.ts';
  import { keysOf } from '../editor/shortcuts.ts';
  import Button from '../kit/Button.svelte';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import Dialog from '../kit/Dialog.svelte';
  import { formatCount, plural } from '../kit/format.ts';
  import Notice from '../kit/Notice.svelte';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import { type Toast, toasts } from '../kit/toasts.svelte.ts';
  import { attempt, describeError } from '../state/problems.ts';
  import { Task } from '../state/task.svelte.ts';
  import EdgeSliders from './EdgeSliders.svelte';
  import { type ExportKind, firstObjects } from './export-objects.ts';
  import ExportCloseUps from './ExportCloseUps.svelte';
  import ExportLooks from './ExportLooks.svelte';
  import ExportPreview from './ExportPreview.svelte';
  import ExportScope from './ExportScope.svelte';
  import { firstChoice, formatsFor } from './format-choice.ts';
  import FormatList from './FormatList.svelte';
  import { describeFrames } from './frame-ranges.ts';
  import { DEFAULT_LABEL_CHOICES, labelRequest, nameEnding } from './label-choices.ts';
  import LabelOptions from './LabelOptions.svelte';
  import { type LookChoices, lookRequest } from './look-choices.ts';
  import { type Owed, owedTo } from './owed.ts';
  import PurposeChoice from './PurposeChoice.svelte';
  import { openSaveTarget, saveTo } from './save-target.ts';

  let { onclose }: { onclose: () => void } = $props();
  const { studio, connection, project, playhead, review, view: canvas } = useEditor();
  const { look } = canvas;
  const { frameCount, storedSize } = project.footage;

  const task = new Task();
  const first = firstChoice(canvas.mode, look.kind !== 'none');
  let formats = $state.raw<ExportFormat[]>([]);
  let purpose = $state(first.purpose);
  let chosen = $state(first.format);
  /** A backup is whole unless the user asks for less, and a look at it leaves the other choices as they were. */
  let spans = $state.raw({ backup: { first: 0, last: project.lastFrame }, other: playhead.span });
  const ticked = $state(firstObjects(project.state.objects, canvas));
  let problem = $state.raw<Toast>();
  let labels = $state({ ...DEFAULT_LABEL_CHOICES });
  let shown = $state<LookChoices>({ view: canvas.mode, sound: true });
  /** In the chosen frames. Undefined until the studio has said. */
  let unfinished = $state.raw<Unfinished[]>();
  let confirming = $state(false);
  let grow = $state(project.state.settings.edges.grow);
  let feather = $state(project.state.settings.edges.feather);

  const format = $derived(formats.find(({ id }) => id === chosen));
  const mode = $derived((format && lookOf(format, shown)) ?? 'davis');
  const kind: ExportKind = $derived(purpose === 'backup' ? 'backup' : mode === 'privacy' ? 'privacy' : 'usual');
  const frames = $derived(kind === 'backup' ? spans.backup : spans.other);
  const objects = $derived(ticked[kind]);
  const labelling = $derived(format && labelRequest(format, labels));
  const { width, height } = $derived((labelling?.storedSize && storedSize) || project.footage);
  const count = $derived(frames.last - frames.first + 1);
  const unsegmented = $derived(count - project.labelledWithin(frames, objects));
  const showsMasks = $derived(isResult(chosen));
  const owed = $derived(owedOf(unfinished ?? []));
  const pausedSearch = $derived(showsMasks && project.state.paused?.find ? project.state.paused : undefined);
  const tracksFirst = $derived(Boolean(pausedSearch ?? owed?.trackable.length));
  const fileKind = $derived(chosen === 'masks' ? 'masks' : `.${format?.extension ?? 'zip'}`);
  const lacksObjects = $derived(objects.length === 0 && project.state.objects.length > 0);
  const leftOut = $derived(project.state.objects.filter(({ id }) => !objects.includes(id)));
  const hidden = $derived(leftOut.filter((object) => object.hidden));
  const openProblems = $derived(showsMasks ? problemsOfExport(review.ofEachObject, objects, frames) : []);
  const previewed = $derived(clamp(playhead.frame, frames.first, frames.last));
  const usesAlpha = $derived(format?.usesView === true && (mode === 'matte' || mode === 'cutout'));
  const lacksLayer = $derived(mode === 'layered' && !canvas.layer);
  const looks = $derived({
    matting: format?.usesMatting || usesAlpha ? look.matting : undefined,
    background: format && takesBackground(format, shown) ? (look.background ?? look.colour) : undefined,
    redaction: mode === 'privacy' ? look.redaction : undefined,
    redact: mode === 'privacy' ? look.redact : undefined,
    opacity: format?.usesView ? canvas.opacity : undefined,
  });
  const gapsAre = $derived(
    looks.redaction ? 'covered whole' : format && isLabelFormat(format) ? 'left out' : 'written without masks',
  );
  const HOW_TO_ANSWER = `Press ${keysOf('nextQuestion')} in the editor to say whether it is there.`;
  const view = $derived.by((): ViewStyle | undefined => {
    if (mode === 'frame') return undefined;
    const edges = format?.usesEdges || usesAlpha ? { grow, feather } : undefined;
    return { mode, targets: [...objects], only: [...objects], edges, ...looks, opacity: looks.opacity ?? 0.5 };
  });

  onMount(() => {
    void attempt(studio.listFormats()).then((found) => (formats = found ?? []));
    return () => task.cancel();
  });

  $effect(() => {
    void project.masks;
    if (task.running) return;
    let isWanted = true;
    void attempt(studio.unfinished(frames)).then((found) => isWanted && (unfinished = found ?? []));
    return () => (isWanted = false);
  });

  function owedOf(found: Unfinished[]): Owed | undefined {
    return owedTo(found, showsMasks ? project.state.objects.filter(({ id }) => objects.includes(id)) : []);
  }

  function choosePurpose(wanted: Purpose): void {
    purpose = wanted;
    chosen = formatsFor(formats, wanted)[0]?.id ?? chosen;
  }

  function chooseFrames(range: FrameRange): void {
    spans = { ...spans, [kind === 'backup' ? 'backup' : 'other']: range };
  }

  function reviewProblems(): void {
    void review.open(openProblems[0]);
    onclose();
  }

  const namesOf = (some: { name: string }[]): string => listSome(some.map(({ name }) => name));

  function requestNow(): ExportRequest {
    const isWhole = chosen === 'project' && count === frameCount;
    return {
      frames: isWhole ? undefined : frames,
      objects: objects.length > 0 ? [...objects] : undefined,
      ...looks,
      ...(format && lookRequest(format, shown)),
      ...labelling,
    };
  }

  function saveEdges(): void {
    void attempt(studio.updateSettings({ edges: { grow, feather } }));
  }

  function fileName({ id, extension }: ExportFormat): string {
    return `${safeFileName(project.state.name)}${nameEnding(id)}.${extension ?? 'zip'}`;
  }

  async function start(format: ExportFormat, mayTrack: boolean): Promise<void> {
    problem = undefined;
    const done = await task.run(
      async (job) => {
        const target = await openSaveTarget(fileName(format));
        const request = requestNow();
        const report = await saveTo(job, target, async (sink) => {
          // Asked again, since the button may have been pressed before the first answer came.
          const toTrack = (mayTrack && owedOf(await studio.unfinished(frames))?.trackable) || [];
          const search = mayTrack && pausedSearch;
          if (search || toTrack.length > 0) {
            const run = search ? { ...search, resume: true } : { range: frames, objects: toTrack };
            const { finished } = await studio.propagate(job, { ...run, direction: 'full' });
            if (!finished) throw new DOMException('Tracking was stopped.', 'AbortError');
          }
          return studio.exportTo(job, format.id, sink, request);
        });
        const isWhole = format.id === 'project' && !request.frames && objects.length === project.state.objects.length;
        if (isWhole) void attempt(connection.backups.of(project.id).noteBackup());
        return { name: target.name, ...report };
      },
      (error) => (problem = describeError(error)),
    );
    if (!done) return;
    const waiting = new Set(done.unanswered?.flatMap(framesIn));
    const untracked = done.unsegmented.filter((frame) => !waiting.has(frame));
    const unanswered = done.unsegmented.filter((frame) => waiting.has(frame));
    const gaps = [
      untracked.length > 0 && `Never segmented, so ${gapsAre}: ${describeFrames(untracked)}.`,
      done.stale.length > 0 && `Stale${looks.redaction ? ', so covered whole' : ''}: ${describeFrames(done.stale)}.`,
      unanswered.length > 0 && `In unanswered shots, so ${gapsAre}: ${describeFrames(unanswered)}. ${HOW_TO_ANSWER}`,
      done.problems && `It has ${plural(done.problems.length, 'open problem')}.`,
    ];
    const detail = (showsMasks && gaps.filter(Boolean).join(' ')) || undefined;
    toasts.show({ tone: detail ? 'warning' : 'success', title: `Exported ${done.name}`, detail });
    onclose();
  }
</script>

<Dialog
  title="Export"
  description="{plural(count, 'frame')} at {width}×{height}, {plural(objects.length, 'object')}"
  width={760}
  onclose={() => (task.running ? (confirming = true) : onclose())}
>
  <fieldset disabled={task.running} aria-busy={!unfinished}>
    <PurposeChoice {purpose} onchange={choosePurpose} />
    <div class="stack">
      <FormatList formats={formatsFor(formats, purpose)} bind:chosen />
      <ExportScope {project} bind:frames={() => frames, chooseFrames} bind:objects={ticked[kind]} />
    </div>
    <div class="details stack">
      <ExportPreview {studio} {project} frame={previewed} {view} height={230} />
      {#if showsMasks}<ExportCloseUps frame={previewed} {objects} {view} />{/if}
      <p class="muted">{format?.description}</p>
      {#if format}<ExportLooks {format} bind:choices={shown} />{/if}
      {#if looks.background}<BackgroundChoice opaque />{/if}
      {#if looks.redaction}<div class="hiding row"><RedactionChoice /><RedactedChoice /></div>{/if}
      {#if format?.usesMatting || usesAlpha}<MattingSwitch />{/if}
      {#if format?.usesEdges || usesAlpha}<EdgeSliders bind:grow bind:feather onchange={saveEdges} />{/if}
      {#if format}<LabelOptions {format} {storedSize} bind:choices={labels} />{/if}
    </div>
  </fieldset>

  {#snippet notices()}
    {#if problem}
      <Notice tone="error" title={problem.title}>{problem.detail}</Notice>
    {:else if lacksObjects}
      <Notice tone="warning">Choose at least one object.</Notice>
    {:else if owed}
      <Notice tone="warning">
        {owed.text}
        {#if owed.hasGaps}Without tracking, untracked frames are {gapsAre}{looks.redaction
            ? ', as are stale ones'
            : ''}.{/if}
        {#if owed.hasQuestions}Tracking stops at cuts, so those shots are {gapsAre}. {HOW_TO_ANSWER}{/if}
      </Notice>
    {:else if showsMasks && unsegmented > 0}
      <Notice tone="warning">
        {formatCount(unsegmented)} of {plural(count, 'frame')}
        {unsegmented === 1 ? 'was' : 'were'} never segmented, and will be {gapsAre}.
      </Notice>
    {/if}
    {#if kind === 'privacy' && leftOut.length > 0 && !lacksObjects}
      <Notice tone="warning">Not ticked, so not covered: {namesOf(leftOut)}.</Notice>
    {:else if kind === 'usual' && showsMasks && hidden.length > 0}
      <Notice>Left out, as hidden in the editor: {namesOf(hidden)}. Tick an object to export it.</Notice>
    {/if}
    {#if openProblems.length > 0 && !task.running}
      <Notice tone="warning">
        <div class="problems row">
          <p class="spacer">These objects and frames have {plural(openProblems.length, 'open problem')}.</p>
          <Button tip="Go to the worst one" onclick={reviewProblems}>Review</Button>
        </div>
      </Notice>
    {/if}
  {/snippet}

  {#snippet footer()}
    {#if task.running}
      <div class="spacer"><TaskProgress {task} label="Exporting" /></div>
    {:else}
      <Button onclick={onclose}>Cancel</Button>
      {#if tracksFirst}
        <Button disabled={lacksLayer} onclick={() => format && start(format, false)}>Download unfinished</Button>
      {/if}
      <Button
        variant="primary"
        icon={Download}
        data-autofocus
        disabled={lacksObjects || lacksLayer}
        onclick={() => format && start(format, true)}
      >
        {tracksFirst ? `Track, then download ${fileKind}` : `Download ${fileKind}`}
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
    display: grid;
    grid-template-columns: 230px minmax(0, 1fr);
    gap: 20px;
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  .details {
    min-height: min(436px, 100dvh - 400px);
  }
  .hiding {
    flex-wrap: wrap;
  }
  .problems {
    margin: -5px -7px -5px 0;
  }
  @media (width < 600px) {
    fieldset {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
