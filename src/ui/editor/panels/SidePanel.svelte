<script lang="ts">
  import { Tabs } from 'bits-ui';
  import FindPanel from '../../find/FindPanel.svelte';
  import HidePanel from '../../find/HidePanel.svelte';
  import { useEditor } from '../context.ts';
  import ReviewPanel from '../review/ReviewPanel.svelte';
  import type { PanelTab } from '../state/layout.svelte.ts';
  import ObjectsPanel from './ObjectsPanel.svelte';
  import ReferencesPanel from './ReferencesPanel.svelte';
  import SettingsPanel from './SettingsPanel.svelte';

  const { project, layout } = useEditor();

  const VIDEO_TABS = { references: 'References', review: 'Review' };
  const { hidesEveryone } = project.state.settings;
  const titles = {
    ...(project.lastFrame > 0 && VIDEO_TABS),
    find: hidesEveryone ? 'Hide' : 'Find',
    settings: 'Settings',
  };
  if (!(layout.tab in titles)) layout.tab = 'settings';
</script>

<aside aria-label="Objects and tracking">
  <ObjectsPanel />
  <Tabs.Root class="side-tabs" bind:value={() => layout.tab, (tab) => (layout.tab = tab as PanelTab)}>
    <Tabs.List class="side-tab-list" aria-label="Panels">
      {#each Object.entries(titles) as [value, title] (value)}
        <Tabs.Trigger class="side-tab" {value}>{title}</Tabs.Trigger>
      {/each}
    </Tabs.List>
    {#if project.lastFrame > 0}
      <Tabs.Content class="side-tab-content" value="references"><ReferencesPanel /></Tabs.Content>
      <Tabs.Content class="side-tab-content" value="review"><ReviewPanel /></Tabs.Content>
    {/if}
    <Tabs.Content class="side-tab-content" value="find">
      {#if hidesEveryone}<HidePanel />{:else}<FindPanel />{/if}
    </Tabs.Content>
    <Tabs.Content class="side-tab-content" value="settings"><SettingsPanel /></Tabs.Content>
  </Tabs.Root>
</aside>

<style>
  aside {
    display: grid;
    grid-template: fit-content(48%) minmax(0, 1fr) / minmax(0, 1fr);
    height: 100%;
  }
  :global(.side-tabs) {
    display: flex;
    flex-direction: column;
    min-height: 0;
    border-top: 1px solid var(--line);
  }
  :global(.side-tab-list) {
    display: flex;
    gap: 16px;
    padding: 0 14px;
    border-bottom: 1px solid var(--line);
  }
  :global(.side-tab) {
    height: calc(var(--control) + 8px);
    color: var(--muted);
    font-weight: 530;
    outline-offset: -2px;
  }
  :global(.side-tab:hover) {
    color: var(--text);
  }
  :global(.side-tab[aria-selected='true']) {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--text);
  }
  :global(.side-tab-content) {
    flex: 1;
    padding: 12px 14px;
    overflow: hidden auto;
    outline-offset: -2px;
  }

  @media (max-width: 640px), (max-height: 500px) {
    aside {
      display: block;
      overflow: auto;
    }
  }
  @media (orientation: portrait) and (640px < width <= 1100px) {
    aside {
      grid-template: minmax(0, 1fr) / minmax(0, 2fr) minmax(0, 3fr);
    }
    :global(.side-tabs) {
      border-top: 0;
      border-left: 1px solid var(--line);
    }
  }
</style>
