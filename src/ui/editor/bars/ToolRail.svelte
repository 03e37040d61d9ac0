<script lang="ts">
  import Bandage from '@lucide/svelte/icons/bandage';
  import Brush from '@lucide/svelte/icons/brush';
  import Eraser from '@lucide/svelte/icons/eraser';
  import Feather from '@lucide/svelte/icons/feather';
  import Hand from '@lucide/svelte/icons/hand';
  import MousePointerClick from '@lucide/svelte/icons/mouse-pointer-click';
  import PaintBucket from '@lucide/svelte/icons/paint-bucket';
  import Pentagon from '@lucide/svelte/icons/pentagon';
  import Signature from '@lucide/svelte/icons/signature';
  import Sparkles from '@lucide/svelte/icons/sparkles';
  import Spline from '@lucide/svelte/icons/spline';
  import SquareDashed from '@lucide/svelte/icons/square-dashed-mouse-pointer';
  import type { Icon } from '../../kit/icon.ts';
  import CommandButton from '../CommandButton.svelte';
  import { useEditor } from '../context.ts';
  import type { Tool } from '../state/toolbox.svelte.ts';

  const { toolbox } = useEditor();
</script>

{#snippet tool(name: Tool, icon: Icon)}
  <CommandButton command={name} {icon} size="large" pressed={toolbox.tool === name} />
{/snippet}

<div class="rail" role="group" aria-label="Tools" data-tips-beside>
  {@render tool('click', MousePointerClick)}
  {@render tool('box', SquareDashed)}
  {@render tool('scribble', Signature)}
  <hr />
  {@render tool('brush', Brush)}
  {@render tool('eraser', Eraser)}
  {@render tool('polygon', Pentagon)}
  {@render tool('points', Spline)}
  {@render tool('hair', Feather)}
  <hr />
  <CommandButton command="fillHoles" icon={PaintBucket} size="large" />
  <CommandButton command="removeSpecks" icon={Sparkles} size="large" />
  <CommandButton command="touchUp" icon={Bandage} size="large" pressed={toolbox.touchUp} />
  <hr />
  {@render tool('pan', Hand)}
</div>

<style>
  .rail {
    display: grid;
    gap: 2px;
    padding: 6px;
  }
  hr {
    margin: 4px 7px;
    border: 0;
    border-top: 1px solid var(--line);
  }
  @media (max-width: 640px), (max-height: 500px) {
    .rail {
      grid-auto-columns: minmax(0, 1fr);
      grid-auto-flow: column;
      gap: 0;
      padding: 2px 4px;
    }
    .rail :global(button) {
      width: auto;
      height: var(--control);
    }
    hr {
      display: none;
    }
  }
</style>
