<script lang="ts">
  import ArrowLeftToLine from '@lucide/svelte/icons/arrow-left-to-line';
  import ArrowRightToLine from '@lucide/svelte/icons/arrow-right-to-line';
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import Scissors from '@lucide/svelte/icons/scissors';
  import X from '@lucide/svelte/icons/x';
  import { formatTime } from '../../kit/format.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import ReviewControls from '../review/ReviewControls.svelte';
  import { keysOf } from '../shortcuts.ts';
  import PropagationControls from './PropagationControls.svelte';
  import ShotControls from './ShotControls.svelte';
  import SpeedChoice from './SpeedChoice.svelte';

  const { project, playhead } = useEditor();
  const { kind, timestamps, frameNames } = project.footage;
  const playing = $derived(playhead.motion === 'playing');

  function goToTyped({ currentTarget: field }: { currentTarget: HTMLInputElement }): void {
    if (Number.isFinite(field.valueAsNumber)) playhead.goTo(field.valueAsNumber);
    field.valueAsNumber = playhead.frame;
  }
</script>

<div class="transport row">
  <CommandButton command="previousFrame" icon={ChevronLeft} />
  <IconButton
    icon={playing ? Pause : Play}
    label={playing ? 'Stop playing' : 'Play'}
    shortcut={keysOf('play')}
    pressed={playing}
    onclick={() => playhead.togglePlay()}
  />
  <CommandButton command="nextFrame" icon={ChevronRight} />
  <SpeedChoice />
  <input
    class="numeric"
    type="number"
    aria-label="Frame number"
    data-tip="Frame number, from 0"
    min="0"
    max={project.lastFrame}
    value={playhead.frame}
    style:width="calc({String(project.lastFrame).length}ch + 22px)"
    onfocus={() => playhead.hold()}
    onchange={goToTyped}
    onkeydown={(event) => (event.key === 'Enter' || event.key === 'Escape') && event.currentTarget.blur()}
  />
  <span class="total muted numeric">/ {project.lastFrame}</span>
  <span class="position muted numeric truncate">
    {kind === 'video' ? formatTime(timestamps[playhead.frame]) : frameNames[playhead.frame]}
  </span>

  <span class="divider"></span>
  <CommandButton command="rangeStart" icon={ArrowLeftToLine} />
  <CommandButton command="rangeEnd" icon={ArrowRightToLine} />
  <CommandButton command="trim" icon={Scissors} pressed={project.state.settings.trim !== undefined} />
  {#if playhead.range}
    <span class="range row small numeric">
      {playhead.range.first} to {playhead.range.last}
      <CommandButton command="clearRange" icon={X} size="small" />
    </span>
  {/if}
  <ShotControls />
  <ReviewControls />
  <PropagationControls />
</div>

<style>
  .transport {
    gap: 2px;
    height: calc(var(--control) + 16px);
    padding: 0 12px 0 8px;
    overflow: auto hidden;
    white-space: nowrap;
    scrollbar-width: none;
  }
  input {
    flex: none;
    margin: 0 4px 0 6px;
    appearance: textfield;
    text-align: center;
  }
  input::-webkit-inner-spin-button {
    display: none;
  }
  .position {
    max-width: 160px;
    margin: 0 6px 0 12px;
  }
  .range {
    gap: 2px;
    padding-left: 8px;
    border-radius: var(--radius-small);
    background: var(--accent-soft);
    color: var(--accent-text);
  }
  @media (max-width: 900px) {
    .position {
      display: none;
    }
  }
  @media (max-width: 640px) {
    .transport {
      flex-wrap: wrap;
      height: auto;
      padding-block: 4px;
    }
  }
</style>
