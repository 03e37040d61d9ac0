<script lang="ts">
  import Lightbulb from '@lucide/svelte/icons/lightbulb';
  import type { SuggestOptions } from '../../../studio/contract.ts';
  import Disclosure from '../../kit/Disclosure.svelte';
  import Segmented from '../../kit/Segmented.svelte';
  import Slider from '../../kit/Slider.svelte';
  import TaskProgress from '../../kit/TaskProgress.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import FrameGrid from './FrameGrid.svelte';

  const { project, suggestions } = useEditor();
  const { settings } = suggestions;

  const RULES: { value: SuggestOptions['rule']; label: string; tip: string }[] = [
    { value: 'doubt', label: 'Doubtful', tip: 'At problems, and where the tracker expects to be wrong' },
    { value: 'difference', label: 'Different', tip: 'XMem++’s rule: the frames least like the references' },
  ];

  // The slider moves along the square root, because the useful values are all near zero.
  const smallestMask = (root: number): number => Math.round(root ** 2 * 100) / 100;

  /** The answer takes the focus, so that the first suggestion is one key away. */
  function leadToFirst(panel: HTMLElement): void {
    if (suggestions.answers > 0 && !document.querySelector('input:focus'))
      panel.querySelector<HTMLElement>('li button')?.focus();
  }
</script>

<div class="stack" {@attach leadToFirst}>
  {#if suggestions.task.running}
    <TaskProgress task={suggestions.task} label="Comparing frames" />
  {:else}
    <CommandButton command="suggest" icon={Lightbulb} text="Suggest frames" />
  {/if}
  {#if project.state.suggestions.length > 0}
    <FrameGrid label="Suggested frames, best first" places={project.state.suggestions} />
  {:else}
    <p class="muted">
      Finds the frames where a correction would help the tracker most.
      {suggestions.possible ? '' : 'Propagate first.'}
    </p>
  {/if}
  <Disclosure title="Options">
    <Slider label="Frames to suggest" min={1} max={20} bind:value={settings.count} />
    <Segmented label="Rule" options={RULES} bind:value={settings.rule} />
    {#if settings.rule === 'difference' || project.state.settings.tracker}
      <Slider
        label="Weight of the mask (α)"
        tip="At 0 whole frames are compared, at 1 only the objects"
        min={0}
        max={1}
        step={0.01}
        format={(weight) => weight.toFixed(2)}
        bind:value={settings.maskWeight}
      />
      <Slider
        label="Smallest mask"
        tip="Frames whose masks cover less of the picture are passed over"
        min={0}
        max={10}
        step={0.1}
        format={(root) => `${smallestMask(root)}%`}
        bind:value={() => Math.sqrt(settings.smallestMask), (root) => (settings.smallestMask = smallestMask(root))}
      />
    {/if}
  </Disclosure>
</div>
