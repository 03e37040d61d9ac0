<!-- One object over the whole clip at a glance, where a range is approved or opened. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import type { FrameRange } from '../../../base/geometry.ts';
  import Button from '../../kit/Button.svelte';
  import Dialog from '../../kit/Dialog.svelte';
  import { describeRange } from '../../kit/format.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import { useEditor } from '../context.ts';
  import { commandFor, keysOf } from '../shortcuts.ts';
  import CloseUpGrid from './CloseUpGrid.svelte';
  import { cellsOf } from './close-ups.ts';

  let { onclose }: { onclose: () => void } = $props();
  const { project, objects, playhead, review } = useEditor();

  const MOST_CELLS = 50;
  /** A part of the clip, in place of all of it. */
  let closer = $state.raw<FrameRange>();
  let selection = $state.raw<FrameRange>();

  const object = $derived(objects.current!);
  const span = $derived(closer ?? project.trim);
  const chosen = $derived(selection ?? span);
  const cells = $derived(
    cellsOf(
      span,
      MOST_CELLS,
      review.ofEachObject.filter((one) => one.object === object.id),
    ),
  );
  const isSampled = $derived(cells.length <= span.last - span.first);

  function step(direction: 1 | -1): void {
    selection = undefined;
    objects.step(direction);
  }

  function showOnly(range: FrameRange | undefined): void {
    closer = range;
    selection = undefined;
  }

  function open(): void {
    const range = selection;
    const frame = cells.find(({ first }) => first === range?.first)?.frame ?? playhead.frame;
    if (range) playhead.range = range.first < range.last ? range : undefined;
    void review.gaze.show(object.id, frame);
    onclose();
  }

  /** Once an object is approved all through, the next one that is not takes its place. */
  async function approve(): Promise<void> {
    const { id } = object;
    await review.approve([{ object: id, first: chosen.first, last: chosen.last }]);
    selection = undefined;
    const open = review.unapproved(span);
    if (open.some((one) => one.object === id)) return;
    const next = open.find((one) => one.object > id) ?? open.at(0);
    if (next) objects.chosen = next.object;
    else if (closer) showOnly(undefined);
    else onclose();
  }

  function onkeydown(event: KeyboardEvent): void {
    const actions: Record<string, () => unknown> = {
      approve,
      closeUps: onclose,
      zoomIn: () => selection && showOnly(selection),
      zoomOut: () => showOnly(undefined),
      PageUp: () => step(-1),
      PageDown: () => step(1),
    };
    const action = actions[event.key] ?? actions[commandFor(event) ?? ''];
    if (!action || event.repeat) return;
    event.preventDefault();
    action();
  }
</script>

<svelte:window {onkeydown} />

<Dialog
  title="Close-ups of {object.name}"
  description="{isSampled
    ? 'Each stands for several frames, and shows their worst problem. '
    : ''}Drag or Shift-click to choose a range."
  width={1100}
  {onclose}
>
  <CloseUpGrid object={object.id} {cells} bind:selection onopen={open} />
  {#snippet footer()}
    {@const place = objects.all.indexOf(object)}
    <IconButton
      icon={ChevronLeft}
      label="Previous object"
      shortcut="PageUp"
      disabled={place === 0}
      onclick={() => step(-1)}
    />
    <span class="muted numeric">{place + 1} of {objects.all.length}</span>
    <IconButton
      icon={ChevronRight}
      label="Next object"
      shortcut="PageDown"
      disabled={place === objects.all.length - 1}
      onclick={() => step(1)}
    />
    <span class="spacer"></span>
    {#if closer}
      <Button variant="ghost" tip="Back to all frames" shortcut={keysOf('zoomOut')} onclick={() => showOnly(undefined)}>
        Whole clip
      </Button>
    {/if}
    {#if isSampled && selection}
      <Button
        variant="ghost"
        tip="Fill the grid with these frames"
        shortcut={keysOf('zoomIn')}
        onclick={() => showOnly(selection)}
      >
        Look closer
      </Button>
    {/if}
    <Button tip="Go there, with this range chosen" shortcut="Enter" disabled={!selection} onclick={open}>Open</Button>
    <Button
      variant="primary"
      icon={CircleCheck}
      tip="No run changes approved masks"
      shortcut={keysOf('approve')}
      disabled={project.masks.approvalWithin(chosen, object.id) !== 'open'}
      onclick={approve}
    >
      Approve {describeRange(chosen)}
    </Button>
  {/snippet}
</Dialog>
