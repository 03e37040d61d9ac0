<!-- The task of hiding everyone: search, check, download. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { framesIn } from '../../base/geometry.ts';
  import { isSearched } from '../../studio/finding/searched.ts';
  import { useEditor } from '../editor/context.ts';
  import { keysOf } from '../editor/shortcuts.ts';
  import Button from '../kit/Button.svelte';
  import { plural } from '../kit/format.ts';
  import SearchButton from './SearchButton.svelte';

  const { project, propagation, review, layout, view } = useEditor();

  const isDone = $derived(framesIn(project.trim).every((frame) => isSearched(project.state.settings, frame)));
  const people = $derived(project.state.objects.filter(({ found }) => !found?.isCover).length);

  function download(): void {
    view.choose('privacy');
    layout.dialog = { kind: 'export' };
  }
</script>

<div class="stack">
  {#if isDone}
    <h3>{people === 0 ? 'Nobody was found' : `${people} ${people === 1 ? 'person is' : 'people are'} hidden`}</h3>
    <p class="muted">
      Play it through. If someone shows, press {keysOf('addObject')}, click on them, and propagate.
    </p>
    {#if review.problems.length > 0}
      <Button tip="Go to the worst one" shortcut={keysOf('nextProblem')} onclick={() => review.next()}>
        Check {plural(review.problems.length, 'place')}
      </Button>
    {/if}
    <Button variant="primary" icon={Download} onclick={download}>Download…</Button>
  {:else if propagation.task.running && project.lastFrame > 0}
    <h3>Looking for people</h3>
    <p class="muted">Each is hidden from where they enter. You can pause, or close this tab, and resume later.</p>
  {:else if propagation.paused?.find}
    <h3>Paused</h3>
    <p class="muted">Resume to finish. Until then, a download is covered whole.</p>
  {:else}
    <SearchButton label="Find everyone" />
  {/if}
</div>
