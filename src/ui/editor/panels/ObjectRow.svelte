<script lang="ts">
  import AtSign from '@lucide/svelte/icons/at-sign';
  import Copy from '@lucide/svelte/icons/copy';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import GitFork from '@lucide/svelte/icons/git-fork';
  import Lock from '@lucide/svelte/icons/lock';
  import LockOpen from '@lucide/svelte/icons/lock-open';
  import Palette from '@lucide/svelte/icons/palette';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Plus from '@lucide/svelte/icons/plus';
  import Tag from '@lucide/svelte/icons/tag';
  import Target from '@lucide/svelte/icons/target';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { tick } from 'svelte';
  import type { StudioObject } from '../../../studio/contract.ts';
  import ColourInput from '../../kit/ColourInput.svelte';
  import IconButton from '../../kit/IconButton.svelte';
  import Menu, { type MenuItem } from '../../kit/Menu.svelte';
  import NameInput from '../../kit/NameInput.svelte';
  import { useEditor } from '../context.ts';
  import { keysOf } from '../shortcuts.ts';
  import { maskStatus } from './mask-status.ts';
  import ParentChoice from './ParentChoice.svelte';

  let { object, index, current }: { object: StudioObject; index: number; current: boolean } = $props();
  const { project, objects, classes, playhead, view, attributes, lookAlikes } = useEditor();
  let typing = $state<'name' | 'category' | 'parent'>();
  let showsMenu = $state(false);
  let row: HTMLElement;

  const mask = $derived(project.masks.at(playhead.frame)[object.id]);
  const status = $derived(mask && maskStatus(mask));
  const parent = $derived(project.object(object.parent));
  const toggleLock = () => objects.toggle(object, 'locked');
  const toggleHidden = () => objects.toggle(object, 'hidden');
  const targetLabel = $derived(
    view.mode === 'privacy' ? `Cover ${object.name} for privacy` : `Keep ${object.name} in this view`,
  );

  /** The row's other buttons are no stops for Tab, so its menu has what they do. */
  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'F2') typing = 'name';
    else if (event.key === 'Enter' || event.key === 'ContextMenu') showsMenu = true;
    else return;
    event.preventDefault();
  }

  async function closeParentChoice(): Promise<void> {
    typing = undefined;
    await tick();
    if (document.activeElement === document.body) row?.querySelector<HTMLElement>('[data-name]')?.focus();
  }

  function addAttribute(): void {
    objects.chosen = object.id;
    attributes.add(object.id);
  }

  async function findMore(): Promise<void> {
    objects.chosen = object.id;
    await tick();
    await lookAlikes.find();
  }

  const items: MenuItem[] = $derived([
    { label: 'Rename', icon: Pencil, shortcut: 'F2', run: () => (typing = 'name') },
    { label: 'Set the class', hint: object.category, icon: Tag, run: () => (typing = 'category') },
    { label: 'Change the colour', icon: Palette, run: () => row.querySelector<HTMLElement>('[type=color]')?.click() },
    {
      label: 'Add an attribute',
      icon: AtSign,
      shortcut: keysOf('addAttribute'),
      disabled: object.locked,
      run: addAttribute,
    },
    { label: 'Find more like this', icon: Copy, shortcut: keysOf('findMore'), disabled: !mask?.area, run: findMore },
    {
      label: 'Add a part',
      hint: 'Such as a shirt of a person',
      icon: Plus,
      run: () => objects.add({ parent: object.id }),
    },
    {
      label: 'Make it a part of…',
      hint: parent?.name,
      icon: GitFork,
      disabled: objects.all.length < 2,
      run: () => (typing = 'parent'),
    },
    {
      label: object.hidden ? 'Show' : 'Hide',
      icon: object.hidden ? Eye : EyeOff,
      shortcut: keysOf('hideObject'),
      run: toggleHidden,
    },
    {
      label: object.locked ? 'Unlock' : 'Lock',
      icon: object.locked ? LockOpen : Lock,
      shortcut: keysOf('lockObject'),
      run: toggleLock,
    },
    {
      label: 'Delete',
      icon: Trash,
      danger: true,
      separated: true,
      disabled: object.locked,
      run: () => objects.delete(object.id),
    },
  ]);
</script>

<li
  bind:this={row}
  class={['row', { current }]}
  style:top="calc({index} * var(--row))"
  aria-posinset={index + 1}
  aria-setsize={objects.all.length}
>
  <ColourInput
    name={object.name}
    colour={object.colour}
    tip="Colour. Its id in exports is {object.id}"
    tabindex={-1}
    onchange={(colour) => objects.update(object.id, { colour })}
  />
  {#if typing === 'parent'}
    <ParentChoice {object} onclose={closeParentChoice} />
  {:else if typing}
    {@const field = typing}
    <NameInput
      label={field === 'name' ? 'Object name' : 'Class, such as person'}
      name={object[field] ?? ''}
      choices={field === 'name' ? undefined : classes.all.map(({ name }) => name)}
      onrename={(text) =>
        field === 'name' ? objects.update(object.id, { name: text }) : classes.assign(object.id, text)}
      onclose={() => (typing = undefined)}
    />
  {:else}
    <button
      class="name row"
      aria-pressed={current}
      aria-keyshortcuts="Enter F2"
      tabindex={current ? 0 : -1}
      data-name
      {onkeydown}
      data-tip={status?.tip ?? 'No mask on this frame'}
      data-keys={index < 9 ? index + 1 : undefined}
      onclick={() => (objects.chosen = object.id)}
      ondblclick={() => (typing = 'name')}
    >
      <span class={['truncate spacer', { muted: object.hidden }]}>
        {object.name}{#if object.category}<span class="class">{object.category}</span>{/if}{#if parent}<span
            class="class"
          >
            in {parent.name}
          </span>{/if}
      </span>
      {#if status}<span class={['status', { doubtful: status.doubtful }]}>{status.word}</span>{/if}
    </button>
  {/if}
  {#if object.locked}
    <IconButton
      size="small"
      tabindex={-1}
      icon={Lock}
      label="Unlock {object.name}"
      shortcut={keysOf('lockObject')}
      onclick={toggleLock}
    />
  {/if}
  {#if view.hasTargets}
    <IconButton
      size="small"
      tabindex={-1}
      icon={Target}
      label={targetLabel}
      shortcut={keysOf('targetObject')}
      pressed={view.isTarget(object.id)}
      onclick={() => view.toggleTarget(object.id)}
    />
  {/if}
  <IconButton
    size="small"
    tabindex={-1}
    icon={object.hidden ? EyeOff : Eye}
    label="{object.hidden ? 'Show' : 'Hide'} {object.name}"
    shortcut={keysOf('hideObject')}
    onclick={toggleHidden}
  />
  <Menu {items} bind:open={showsMenu}>
    {#snippet trigger(props)}
      <IconButton {...props} size="small" tabindex={-1} icon={Ellipsis} label="Actions for {object.name}" />
    {/snippet}
  </Menu>
</li>

<style>
  li {
    position: absolute;
    inset-inline: 0;
    gap: 1px;
    height: var(--row);
    padding: 0 4px;
    border-radius: 7px;
  }
  li:hover {
    background: var(--hover);
  }
  li.current {
    background: var(--accent-soft);
  }
  .name {
    flex: 1;
    align-self: stretch;
    min-width: 0;
    padding: 0 4px;
    border-radius: var(--radius-small);
    outline-offset: -2px;
    font-weight: 500;
    text-align: left;
  }
  .class {
    margin-left: 6px;
    color: var(--muted);
    font-weight: 400;
  }
  .status {
    color: var(--muted);
    font-size: 11px;
    font-weight: 400;
    white-space: nowrap;
  }
  .doubtful {
    color: var(--warning);
  }
</style>
