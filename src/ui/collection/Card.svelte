<!-- A picture and a name that are one link, with a menu. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import type { Snippet } from 'svelte';
  import IconButton from '../kit/IconButton.svelte';
  import Menu, { type MenuItem } from '../kit/Menu.svelte';
  import type { Studio } from '../state/connection.svelte.ts';
  import Thumbnail from './Thumbnail.svelte';

  interface Props {
    studio: Studio;
    name: string;
    href: string;
    /** The project whose picture it shows. */
    cover: string | undefined;
    items: MenuItem[];
    children: Snippet;
  }

  let { studio, name, href, cover, items, children }: Props = $props();
</script>

<li>
  <Thumbnail {studio} project={cover} />
  <div class="text">
    <div class="title row">
      <a class="truncate spacer" {href}>{name}</a>
      <Menu {items}>
        {#snippet trigger(props)}<IconButton {...props} icon={Ellipsis} label="Actions for {name}" />{/snippet}
      </Menu>
    </div>
    {@render children()}
  </div>
</li>

<style>
  li {
    position: relative;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--surface);
  }
  li:hover {
    border-color: var(--accent);
  }
  .text {
    padding: 6px 6px 12px 12px;
  }
  a {
    color: inherit;
    font-weight: 600;
    text-decoration: none;
  }
  a::after {
    content: '';
    position: absolute;
    inset: 0;
  }
  .title :global(button) {
    position: relative;
  }
</style>
