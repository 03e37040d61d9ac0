<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import Boxes from '@lucide/svelte/icons/boxes';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import Gauge from '@lucide/svelte/icons/gauge';
  import Moon from '@lucide/svelte/icons/moon';
  import MousePointerClick from '@lucide/svelte/icons/mouse-pointer-click';
  import Sun from '@lucide/svelte/icons/sun';
  import { onMount, untrack } from 'svelte';
  import type { NamedBlob } from '../../base/files.ts';
  import BenchmarkDialog from '../benchmark/BenchmarkDialog.svelte';
  import CollectionList from '../collection/CollectionList.svelte';
  import Button from '../kit/Button.svelte';
  import FileDrop from '../kit/FileDrop.svelte';
  import IconButton from '../kit/IconButton.svelte';
  import Logo from '../kit/Logo.svelte';
  import Segmented from '../kit/Segmented.svelte';
  import ModelsDialog from '../models/ModelsDialog.svelte';
  import OfflineStatus from '../offline/OfflineStatus.svelte';
  import type { Studio } from '../state/connection.svelte.ts';
  import { areCheckpoints } from '../state/files.ts';
  import { openGuide } from '../state/guide.ts';
  import type { Navigation } from '../state/navigation.svelte.ts';
  import { theme } from '../state/preferences.svelte.ts';
  import BrowserCheck from './BrowserCheck.svelte';
  import DropZone from './DropZone.svelte';
  import HowItWorks from './HowItWorks.svelte';
  import { PageLibrary } from './library.svelte.ts';
  import ProjectList from './ProjectList.svelte';
  import StorageNotice from './StorageNotice.svelte';

  let { studio, navigation }: { studio: Studio; navigation: Navigation } = $props();
  const library = untrack(() => new PageLibrary(studio));
  /** Set while the Models dialog is open: the files that it begins with. */
  let checkpoints = $state.raw<NamedBlob[]>();
  let benchmarking = $state(false);
  let hides = $state(false);

  const TASKS = [
    { value: false, label: 'Mark objects', icon: MousePointerClick, tip: 'For masks, cut-outs and data sets' },
    { value: true, label: 'Hide everyone', icon: EyeOff, tip: 'For a video with every person covered' },
  ];
  const create = (files: NamedBlob[]) => (hides ? navigation.hideEveryone(files) : navigation.create(files));

  onMount(() => void library.refresh());
</script>

<!-- Another tab may have changed the projects meanwhile. -->
<svelte:document onvisibilitychange={() => document.hidden || benchmarking || library.refresh()} />

<div class="home">
  <header class="row">
    <Logo />
    <span class="brand spacer">Maskreel</span>
    <Button variant="ghost" icon={BookOpen} tip="How to mark, track, check and export" onclick={openGuide}>
      Guide
    </Button>
    <Button
      variant="ghost"
      icon={Boxes}
      tip="Add published checkpoints, such as XMem's"
      onclick={() => (checkpoints = [])}
    >
      Models
    </Button>
    <Button variant="ghost" icon={Gauge} tip="Time each stage on this device" onclick={() => (benchmarking = true)}>
      Benchmark
    </Button>
    <IconButton
      icon={theme.current === 'dark' ? Sun : Moon}
      label={theme.current === 'dark' ? 'Light theme' : 'Dark theme'}
      onclick={theme.toggle}
    />
  </header>

  <main class={{ returning: library.hasWork }}>
    <div class={['pitch', { 'visually-hidden': library.hasWork }]}>
      <h1>{hides ? 'Hide everyone, with no click.' : 'Mark it once. Get its mask on every frame.'}</h1>
      <p class="muted">Video segmentation that runs in this browser. Your footage never leaves this device.</p>
    </div>
    <div class="stack">
      <div class="tasks"><Segmented label="Task" options={TASKS} bind:value={hides} /></div>
      <DropZone {navigation} {hides} {create} compact={library.hasWork} />
    </div>
    {#if library.collections.length > 0}
      <CollectionList
        {studio}
        open={navigation.collections}
        collections={library.collections}
        onchange={() => library.refresh()}
      />
    {/if}
    {#if library.projects?.length}
      <ProjectList {library} projects={library.projects} />
    {:else if library.projects && library.collections.length === 0 && !hides}
      <HowItWorks />
    {/if}
    <StorageNotice {library} />
  </main>

  <footer class="row small">
    <BrowserCheck />
    <OfflineStatus />
  </footer>
</div>

{#if checkpoints}<ModelsDialog {studio} files={checkpoints} onclose={() => (checkpoints = undefined)} />{/if}
{#if benchmarking}<BenchmarkDialog {studio} onclose={() => (benchmarking = false)} />{/if}

<FileDrop
  label={hides ? 'Drop to hide everyone' : 'Drop to start a project'}
  disabled={navigation.opening.running || checkpoints !== undefined || benchmarking}
  ondrop={(files) => (areCheckpoints(files) ? (checkpoints = files) : create(files))}
/>

<style>
  .home {
    display: flex;
    flex-direction: column;
    min-height: 100%;
    background:
      radial-gradient(900px 380px at 50% 0, color-mix(in srgb, var(--accent) 13%, transparent), transparent),
      var(--sunken);
  }
  header {
    flex-wrap: wrap;
    min-height: 56px;
    padding: 0 20px;
  }
  .brand {
    font-size: 15px;
    font-weight: 650;
    letter-spacing: -0.01em;
  }
  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 32px;
    width: min(960px, 100% - 40px);
    margin: 0 auto;
    padding: clamp(8px, 5vh, 56px) 0 32px;
  }
  .returning {
    gap: 24px;
    padding-top: 8px;
  }
  .tasks {
    display: flex;
    justify-content: center;
  }
  .pitch {
    text-align: center;
  }
  h1 {
    font-size: clamp(24px, 4vw, 36px);
    font-weight: 680;
    letter-spacing: -0.03em;
    line-height: 1.2;
    text-wrap: balance;
  }
  .pitch p {
    margin-top: 10px;
    font-size: 15px;
  }
  footer {
    flex-wrap: wrap;
    justify-content: center;
    gap: 4px 20px;
    min-height: 54px;
    padding: 12px 20px;
  }
</style>
