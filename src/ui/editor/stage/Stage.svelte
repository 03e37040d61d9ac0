<script lang="ts">
  import { cropMask } from '../../../masks/cropped.ts';
  import { displayColour } from '../../kit/format.ts';
  import Spinner from '../../kit/Spinner.svelte';
  import { useEditor } from '../context.ts';
  import EarlierShape from '../review/EarlierShape.svelte';
  import ObjectPath from '../review/ObjectPath.svelte';
  import Magnifier from './Magnifier.svelte';
  import Marks from './Marks.svelte';
  import OfferedShape from './OfferedShape.svelte';
  import Picture from './Picture.svelte';
  import PointHandles from './PointHandles.svelte';
  import { StageInput } from './stage-input.svelte.ts';

  const editor = useEditor();
  const {
    connection,
    project,
    viewport,
    shown,
    view,
    sketch,
    toolbox,
    objects,
    playhead,
    hover,
    questions,
    edits,
    picking,
    lookAlikes,
  } = editor;
  const input = new StageInput(editor);

  let refining = $state(false);
  const hovered = $derived(hover.shape && cropMask(hover.shape));

  $effect(() => {
    const resting = input.pointer && !input.gesture && sketch.sent.length === 0 && !lookAlikes.isOpen;
    picking.pointer = input.pointer && viewport.toSource(input.pointer);
    hover.pointer = resting ? viewport.toSource(input.pointer!) : undefined;
  });

  const cursor = $derived.by(() => {
    if (input.gesture === 'moving') return 'grabbing';
    if (toolbox.pans) return 'grab';
    if (lookAlikes.isOpen) return 'default';
    return objects.current?.locked ? 'not-allowed' : 'crosshair';
  });

  const waitingFor = $derived.by(() => {
    if (edits.isAsking) return connection.engine.phase === 'ready' ? 'Finding the object' : 'Loading the model';
    if (refining && shown.isCurrent) return 'Matting';
    return playhead.motion === 'still' && !shown.isCurrent ? 'Loading the frame' : undefined;
  });

  function onrequest(): () => void {
    const dropPreviews = sketch.handOver();
    const arrive = shown.expect();
    return () => {
      arrive();
      dropPreviews();
    };
  }
</script>

<div
  class="stage"
  role="group"
  aria-label="Picture"
  aria-busy={!shown.isCurrent || sketch.sent.length > 0 || edits.isAsking || refining}
  style:cursor
  bind:clientWidth={viewport.width}
  bind:clientHeight={viewport.height}
  {@attach input.listen}
>
  {#if viewport.width > 0 && viewport.height > 0}
    <Picture window={viewport.window} scale={viewport.scale} placing={shown} {onrequest} bind:refining />
    {#if questions.proposal && view.masksShown && shown.isCurrent}
      {@const { object, mask } = questions.proposal}
      <OfferedShape name="proposed-shape" {mask} colour={displayColour(project.object(object)!.colour)} hatched />
    {/if}
    {#each shown.isCurrent ? (lookAlikes.offer?.masks ?? []) : [] as mask (mask)}
      <OfferedShape name="look-alike" {mask} colour="#2882ff" hatched />
    {/each}
    <EarlierShape />
    <ObjectPath />
    {#if hovered}<OfferedShape name="hover-shape" mask={hovered} frame={hover.shape} colour="#2882ff" />{/if}
    {#if toolbox.tool === 'points' && view.masksShown && shown.isCurrent}<PointHandles />{/if}
    <Marks window={shown.window} scale={shown.scale} pointer={input.pointer && viewport.toSource(input.pointer)} />
    {#if view.magnifier && input.pointer}<Magnifier pointer={input.pointer} />{/if}
  {/if}
  {#if waitingFor}<p class="waiting floating row small">
      <Spinner />{waitingFor}{#if edits.isAsking}<span class="muted">Esc cancels</span>{/if}
    </p>{/if}
</div>

<style>
  .stage {
    position: relative;
    flex: 1;
    min-height: var(--least-stage, 0);
    overflow: hidden;
    contain: strict;
    touch-action: none;
  }
  /* Short waits show nothing. */
  .waiting {
    position: absolute;
    top: 22px;
    left: 50%;
    padding: 6px 12px 6px 9px;
    border-radius: 20px;
    translate: -50%;
    animation: appear 0.15s 0.35s backwards;
    pointer-events: none;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
