<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import LookAlikeOffer from '../find/LookAlikeOffer.svelte';
  import type { Connection, Studio } from '../state/connection.svelte.ts';
  import type { EditorStart } from '../state/navigation.svelte.ts';
  import type { Project } from '../state/project.svelte.ts';
  import ClickOffers from './bars/ClickOffers.svelte';
  import FootageNotice from './bars/FootageNotice.svelte';
  import Hint from './bars/Hint.svelte';
  import OptionsBar from './bars/OptionsBar.svelte';
  import ShotQuestion from './bars/ShotQuestion.svelte';
  import ToolRail from './bars/ToolRail.svelte';
  import TopBar from './bars/TopBar.svelte';
  import Transport from './bars/Transport.svelte';
  import TrimNotice from './bars/TrimNotice.svelte';
  import { createCommands } from './commands.ts';
  import { provideEditor } from './context.ts';
  import Dialogs from './Dialogs.svelte';
  import Keyboard from './Keyboard.svelte';
  import MendDialogs from './mend/MendDialogs.svelte';
  import SidePanel from './panels/SidePanel.svelte';
  import ReviewBar from './review/ReviewBar.svelte';
  import Stage from './stage/Stage.svelte';
  import { keepFrameInAddress } from './state/address.svelte.ts';
  import { createEditor } from './state/editor.ts';
  import { followTrim } from './state/trim.svelte.ts';
  import Timeline from './timeline/Timeline.svelte';

  /** Fixed for the editor's life: another project gets another editor. */
  let props: { studio: Studio; connection: Connection; project: Project; arrival: EditorStart } = $props();
  const { studio, connection, project, arrival } = untrack(() => ({ ...props }));

  const editor = createEditor(studio, connection, project, arrival.collection);
  const { playhead, propagation, suggestions, saving, layout, finding, lookAlikes, view } = editor;
  provideEditor({ ...editor, commands: createCommands(editor) });
  playhead.goTo(arrival.frame);
  keepFrameInAddress(project, playhead);
  followTrim(editor);
  const { hidesEveryone } = project.state.settings;
  if (hidesEveryone) {
    view.choose('privacy');
    layout.showTab('find');
  }

  // Messages stay clear of the timeline and its buttons.
  let timelineHeight = $state(0);
  $effect(() => {
    document.body.style.setProperty('--timeline-height', `${timelineHeight}px`);
    return () => document.body.style.removeProperty('--timeline-height');
  });

  onMount(() => {
    if (arrival.propagate) void (hidesEveryone ? finding.findAndTrack() : propagation.start('full'));
    return () => {
      playhead.hold();
      propagation.task.cancel();
      suggestions.task.cancel();
      finding.task.cancel();
    };
  });
</script>

<svelte:window onbeforeunload={(event) => (saving.busy || project.source === 'copying') && event.preventDefault()} />

<div class="editor">
  <TopBar />
  <main>
    <div class="tools"><ToolRail /></div>
    <div class="picture" style:--aspect={project.footage.width / project.footage.height}>
      <OptionsBar /><FootageNotice /><TrimNotice />
      <Stage />
      <Hint />
      {#if lookAlikes.isOpen}
        <LookAlikeOffer />
      {:else}
        <ClickOffers />
        <ShotQuestion />
        <ReviewBar />
      {/if}
    </div>
    <div class="panel" hidden={!layout.panelShown}><SidePanel /></div>
    {#if project.lastFrame > 0}
      <section class="time" aria-label="Timeline" bind:offsetHeight={timelineHeight}>
        <Transport />
        <Timeline />
      </section>
    {/if}
  </main>
</div>

<Keyboard />
<Dialogs />
<MendDialogs />

<style>
  .editor {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100%;
    overflow: hidden;
    user-select: none;
    -webkit-user-select: none;
  }
  main {
    display: grid;
    grid-template:
      'tools picture panel' minmax(0, 1fr)
      'time time time' auto
      / auto minmax(0, 1fr) auto;
  }
  .tools {
    grid-area: tools;
    overflow: hidden auto;
    border-right: 1px solid var(--line);
    scrollbar-width: none;
  }
  .picture {
    position: relative;
    display: flex;
    flex-direction: column;
    grid-area: picture;
    background: var(--stage);
    container: picture / inline-size;
  }
  .panel {
    grid-area: panel;
    width: 304px;
    border-left: 1px solid var(--line);
  }
  .time {
    grid-area: time;
    border-top: 1px solid var(--line);
  }

  @media (orientation: portrait) and (max-width: 1100px) {
    main {
      grid-template:
        'tools picture' minmax(0, 1fr)
        'time time' auto
        'panel panel' auto
        / auto minmax(0, 1fr);
    }
    .panel {
      width: auto;
      height: 26dvh;
      border-top: 1px solid var(--line);
      border-left: 0;
    }
  }

  /* A phone has no room for everything at once. The picture keeps its size, and the rest scrolls into view. */
  @media (max-width: 640px), (max-height: 500px) {
    main {
      grid-template:
        'tools' auto
        'picture' minmax(min-content, 1fr)
        'time' auto
        'panel' auto
        / minmax(0, 1fr);
      overflow: hidden auto;
    }
    .tools {
      overflow: visible;
      border-right: 0;
      border-bottom: 1px solid var(--line);
    }
    .picture {
      --least-stage: min(100vw / var(--aspect), 100dvh - 3 * var(--control) - 40px);
    }
    .panel {
      width: auto;
      height: auto;
      border-top: 1px solid var(--line);
      border-left: 0;
    }
  }
</style>
