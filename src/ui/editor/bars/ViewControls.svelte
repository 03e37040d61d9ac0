<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import ImagePlus from '@lucide/svelte/icons/image-plus';
  import Layers from '@lucide/svelte/icons/layers';
  import Maximize from '@lucide/svelte/icons/maximize';
  import ScanSearch from '@lucide/svelte/icons/scan-search';
  import X from '@lucide/svelte/icons/x';
  import type { ViewMode } from '../../../masks/types.ts';
  import Button from '../../kit/Button.svelte';
  import { formatPercent } from '../../kit/format.ts';
  import IconButton from '../../kit/IconButton.svelte';
  import Menu, { type MenuItem } from '../../kit/Menu.svelte';
  import CommandButton from '../CommandButton.svelte';
  import { describeCommand, useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';
  import { VIEW_MODES } from '../state/view-options.svelte.ts';
  import EdgeOptions from './EdgeOptions.svelte';
  import RedactedChoice from './RedactedChoice.svelte';
  import RedactionChoice from './RedactionChoice.svelte';
  import ViewAdjustments from './ViewAdjustments.svelte';

  const { view, viewport, commands } = useEditor();

  const views: MenuItem[] = $derived(
    Object.entries(VIEW_MODES).map(([mode, { label, hint }]) => ({
      label,
      hint,
      checked: view.mode === mode,
      separated: mode === 'popup',
      run: () => view.choose(mode as ViewMode),
    })),
  );
  const zooms = (['zoomIn', 'zoomOut', 'zoomToFit', 'actualSize'] as const).map((id) => describeCommand(commands, id));
</script>

{#if view.mode === 'layered' && view.layer}
  <span class="layer muted truncate">{view.layer}</span>
  <IconButton icon={X} label="Remove the layer" onclick={() => view.removeLayer()} />
{:else if view.mode === 'layered'}
  <Button icon={ImagePlus} tip="Choose the picture behind the targets" onclick={() => view.pickLayer()}>Layer</Button>
{:else if view.showsAlpha}
  <EdgeOptions />
{:else if view.mode === 'privacy'}
  <RedactedChoice /><RedactionChoice />
{/if}
<Menu items={views}>
  {#snippet trigger(props)}
    {@const { label } = VIEW_MODES[view.mode]}
    <Button
      {...props}
      variant="ghost"
      icon={Layers}
      aria-label="View: {label}"
      tip="View"
      shortcut={keysOf('nextView')}
    >
      {label}<ChevronDown size={13} />
    </Button>
  {/snippet}
</Menu>
<CommandButton command="toggleMasks" icon={view.masksShown ? Eye : EyeOff} pressed={!view.masksShown} />
<ViewAdjustments />
<span class="divider"></span>
<CommandButton command="magnifier" icon={ScanSearch} pressed={view.magnifier} />
<Menu items={zooms}>
  {#snippet trigger(props)}
    {@const percent = formatPercent(viewport.scale)}
    <Button {...props} variant="ghost" aria-label="Zoom: {percent}" tip="Zoom">
      <span class="zoom numeric">{percent}</span><ChevronDown size={13} />
    </Button>
  {/snippet}
</Menu>
<CommandButton command="zoomToFit" icon={Maximize} />

<style>
  .layer {
    max-width: 140px;
  }
  .zoom {
    min-width: 36px;
    text-align: right;
  }
</style>
