<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { provideBackups } from './backups/context.ts';
  import Splash from './Splash.svelte';
  import CollectionScreen from './collection/CollectionScreen.svelte';
  import Editor from './editor/Editor.svelte';
  import Home from './home/Home.svelte';
  import type { Connection, Studio } from './state/connection.svelte.ts';
  import { longRuns } from './state/long-runs.svelte.ts';
  import { Navigation } from './state/navigation.svelte.ts';

  let { connection, studio }: { connection: Connection; studio: Studio } = $props();
  const navigation = untrack(() => new Navigation(connection, studio));
  provideBackups(untrack(() => connection.backups));

  onMount(() => void navigation.followAddress());

  $effect(() => {
    const name = connection.project?.state.name ?? navigation.collection?.view.name;
    document.title = [longRuns.summary, name, 'Maskreel'].filter(Boolean).join(' · ');
  });
</script>

<svelte:window
  onhashchange={() => navigation.followAddress()}
  onbeforeunload={(event) =>
    (navigation.collections.isAdding || connection.backups.isWriting) && event.preventDefault()}
/>

{#if connection.project}
  {#key connection.project}
    <Editor {studio} {connection} project={connection.project} arrival={navigation.arrival} />
  {/key}
{:else if navigation.collection}
  {#key navigation.collection}<CollectionScreen {studio} collection={navigation.collection} />{/key}
{:else if navigation.returning}
  <Splash title="Opening the {navigation.returning}" busy />
{:else}
  <Home {studio} {navigation} />
{/if}
