<script lang="ts">
  import Film from '@lucide/svelte/icons/film';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Play from '@lucide/svelte/icons/play';
  import Upload from '@lucide/svelte/icons/upload';
  import type { NamedBlob } from '../../base/files.ts';
  import { DOWNLOAD_NOTE } from '../find/download-note.ts';
  import Button from '../kit/Button.svelte';
  import Notice from '../kit/Notice.svelte';
  import TaskProgress from '../kit/TaskProgress.svelte';
  import { pickFiles } from '../state/files.ts';
  import type { Navigation } from '../state/navigation.svelte.ts';

  interface Props {
    navigation: Navigation;
    /** Whether the task is to hide everyone. */
    hides: boolean;
    create: (files: NamedBlob[]) => Promise<void>;
    /** Leaves the room to the projects below it. */
    compact: boolean;
  }

  let { navigation, hides, create, compact }: Props = $props();

  async function pick(folder: boolean): Promise<void> {
    const files = await pickFiles({ folder });
    if (files.length > 0) await create(files);
  }
</script>

<section class="stack" aria-label="New project">
  <div class={['zone', { compact }]}>
    <span class="badge"><Film size={24} strokeWidth={1.7} /></span>
    {#if navigation.opening.running}
      <h2>Making the project</h2>
      <div class="progress"><TaskProgress task={navigation.opening} label="Reading the files" /></div>
    {:else if hides}
      <h2>Drop a video here</h2>
      <p class="muted">Every person in it is found and covered, whole or only the head. You check, and download.</p>
      <p class="always muted">{DOWNLOAD_NOTE}</p>
      <div class="actions row">
        <Button large variant="primary" icon={Upload} onclick={() => pick(false)}>Choose a video</Button>
      </div>
    {:else}
      <h2>Drop a video here</h2>
      <p class="muted">Or a picture, a folder or zip of frames, an XMem++ workspace, or a Maskreel project file.</p>
      <p class="muted">Many videos, or a DAVIS-style folder, make a collection.</p>
      <div class="actions row">
        <Button large variant="primary" icon={Upload} onclick={() => pick(false)}>Choose files</Button>
        <Button large icon={FolderOpen} onclick={() => pick(true)}>Choose a folder</Button>
        <Button large icon={Play} tip="Track the objects of a short clip" onclick={() => navigation.createSample()}>
          Try a sample
        </Button>
      </div>
    {/if}
  </div>

  {#if navigation.failure}
    {@const { title, detail, advice, action } = navigation.failure}
    <Notice tone="error" {title}>
      <div class="row">
        <p class="spacer">{detail} {advice}</p>
        {#if action}<Button onclick={action.run}>{action.label}</Button>{/if}
      </div>
    </Notice>
  {/if}
</section>

<style>
  .zone {
    display: flex;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 4px;
    min-height: 260px;
    padding: 24px;
    border: 1.5px dashed var(--line-strong);
    border-radius: 18px;
    background: var(--surface);
    text-align: center;
  }
  .badge {
    display: grid;
    place-items: center;
    width: 52px;
    height: 52px;
    margin-bottom: 10px;
    border-radius: var(--radius-large);
    background: var(--accent-soft);
    color: var(--accent-text);
  }
  h2 {
    font-size: 18px;
    letter-spacing: -0.01em;
  }
  .actions {
    flex-wrap: wrap;
    justify-content: center;
    margin-top: 18px;
  }
  .progress {
    width: min(420px, 100%);
    margin: 26px 0 22px;
    text-align: left;
  }
  .compact {
    flex-flow: row wrap;
    gap: 8px 14px;
    min-height: 88px;
    padding: 14px 18px;
  }
  .compact h2 {
    margin-right: auto;
  }
  .compact :is(.badge, .actions, .progress) {
    margin: 0;
  }
  .compact p:not(.always) {
    display: none;
  }
</style>
