<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import Splash from './Splash.svelte';
  import CollectionScreen from './collection/CollectionScreen.svelte';
  import Editor from './editor/Editor.svelte';
  import Home from './home/Home.svelte';
  import type { Connection, Studio } from './state/connection.svelte.ts';
  import { Navigation } from './state/navigation.svelte.ts';

  let { connection, studio }: { connection: Connection; studio: Studio } = $props();
  const navigation = untrack(() => new Navigation(connection, studio));

  onMount(() => void navigation.followAddress());

  $effect(() => {
    const name = connection.project?.state.name ?? navigation.collection?.view.name;
    document.title = name ? `${name} · Maskreel` : 'Maskreel';
  });
</script>

<svelte:window
  onhashchange={() => navigation.followAddress()}
  onbeforeunload={(event) => navigation.collections.isAdding && event.preventDefault()}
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
