<!-- Sets or removes one attribute or tag. Escape, or leaving it, changes nothing. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { ATTRIBUTE_LIMITS } from '../../../base/attributes.ts';
  import type { FrameRange } from '../../../base/geometry.ts';
  import { OCCLUDED } from '../../../formats/tracks/attributes.ts';
  import Button from '../../kit/Button.svelte';
  import { describeRange } from '../../kit/format.ts';
  import { useEditor } from '../context.ts';
  import type { Typing } from './attributes.svelte.ts';
  import { valueOfTyped } from './wording.ts';

  let { typing }: { typing: Typing } = $props();
  const { project, playhead, attributes } = useEditor();
  const { object, present } = untrack(() => typing);
  const list = $props.id();
  const opener = document.activeElement;
  const title = object === null ? 'Tag on the frames' : `Attribute of ${project.object(object)?.name}`;

  const { frame, range } = playhead;
  const scopes: { label: string; range?: FrameRange }[] = [
    ...(present
      ? [{ label: `On ${describeRange(present)}`, range: { first: present.first, last: present.last } }]
      : []),
    ...(range ? [{ label: `On the range, ${range.first} to ${range.last}`, range }] : []),
    { label: 'On the whole clip' },
    { label: 'On this frame', range: { first: frame, last: frame } },
    { label: 'From this frame on', range: { first: frame, last: project.lastFrame } },
  ];
  const presentText = present && present.value !== true ? String(present.value) : '';
  let name = $state(present?.name ?? '');
  let typed = $state(presentText);
  let scope = $state(0);

  const peers = $derived(attributes.all.filter((one) => (one.object === null) === (object === null)));
  const names = $derived(new Set([...(object === null ? [] : [OCCLUDED]), ...peers.map((one) => one.name)]));
  const wanted = $derived(present?.name ?? name.trim());
  const isThere = $derived(peers.some((one) => one.object === object && one.name === wanted));

  function close(): void {
    if (attributes.typing === typing) attributes.typing = undefined;
  }

  function finish(): void {
    close();
    if (opener instanceof HTMLElement) opener.focus();
  }

  function set(): void {
    if (!wanted) return;
    const value = present && typed === presentText ? present.value : valueOfTyped(typed);
    void attributes.set(object, wanted, value, scopes[scope].range);
    finish();
  }

  function remove(): void {
    void attributes.remove(object, wanted, scopes[scope].range);
    finish();
  }

  function onkeydown(event: KeyboardEvent): void {
    const confirms = event.key === 'Enter' && !(event.target instanceof HTMLButtonElement);
    if (event.isComposing || !(confirms || event.key === 'Escape')) return;
    event.preventDefault();
    if (confirms) set();
    else finish();
  }

  function onfocusout({ currentTarget, relatedTarget }: FocusEvent & { currentTarget: HTMLElement }): void {
    if (document.hasFocus() && !currentTarget.contains(relatedTarget as Node | null)) queueMicrotask(close);
  }
</script>

<div
  class="form floating"
  role="dialog"
  tabindex="-1"
  aria-label={title}
  {onkeydown}
  {onfocusout}
  {@attach (form) => form.querySelector<HTMLElement>('input:not([readonly])')?.focus()}
>
  <p class="muted small truncate">{title}</p>
  <div class="row">
    <input
      type="text"
      class="name"
      aria-label="Name"
      placeholder={object === null ? 'Name, such as night' : 'Name, such as feeding'}
      maxlength={ATTRIBUTE_LIMITS.name}
      readonly={present !== undefined}
      {list}
      bind:value={name}
    />
    <input
      type="text"
      class="value"
      aria-label="Value"
      placeholder="true"
      maxlength={ATTRIBUTE_LIMITS.text}
      bind:value={typed}
    />
  </div>
  <div class="row">
    <select class="spacer" aria-label="Frames" bind:value={scope}>
      {#each scopes as { label }, index (label)}<option value={index}>{label}</option>{/each}
    </select>
    {#if isThere}<Button variant="ghost" onclick={remove}>Remove</Button>{/if}
    <Button variant="primary" shortcut="Enter" disabled={!wanted} onclick={set}>Set</Button>
  </div>
  <datalist id={list}>
    {#each names as known (known)}<option value={known}></option>{/each}
  </datalist>
</div>

<style>
  .form {
    /* Beside the panel, where it covers neither the objects nor the tabs. */
    position: absolute;
    top: 52px;
    right: calc(100% + 8px);
    width: 320px;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
    padding: 8px 10px 10px;
  }
  .row {
    gap: 4px;
  }
  .name {
    flex: 2;
  }
  .value {
    flex: 1;
  }
  @media (orientation: portrait) and (max-width: 1100px), (max-width: 640px), (max-height: 500px) {
    .form {
      inset: 4px 8px auto;
      width: auto;
    }
  }
</style>
