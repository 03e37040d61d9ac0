<script lang="ts">
  import Button from '../../kit/Button.svelte';
  import Menu from '../../kit/Menu.svelte';
  import { useEditor } from '../context.ts';
  import { SPEEDS } from '../state/playhead.svelte.ts';

  const { playhead } = useEditor();
  const items = $derived(
    SPEEDS.map((speed) => ({
      label: `${speed}×`,
      checked: speed === playhead.speed,
      run: () => (playhead.speed = speed),
    })),
  );
</script>

<Menu {items}>
  {#snippet trigger(props)}
    <Button {...props} variant="ghost" tip="Playback speed" aria-label="Playback speed: {playhead.speed}×">
      <span class="numeric">{playhead.speed}×</span>
    </Button>
  {/snippet}
</Menu>
