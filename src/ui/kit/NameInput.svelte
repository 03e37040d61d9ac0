<!-- Renames in place: Enter or leaving the field keeps the new name, Escape drops it. -->
<script lang="ts">
  interface Props {
    label: string;
    name: string;
    /** Offered while typing. With them, the name may also be cleared. */
    choices?: string[];
    onrename: (name: string) => void;
    onclose: () => void;
  }

  let { label, name, choices, onrename, onclose }: Props = $props();
  const list = $props.id();
  let closed = false;

  function close(typed: string): void {
    if (closed) return;
    closed = true;
    if ((typed || choices) && typed !== name) onrename(typed);
    onclose();
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    close(event.key === 'Enter' ? event.currentTarget.value.trim() : name);
  }

  // Whatever follows the field takes over the focus, so that keyboard users keep their place.
  function takeFocus(input: HTMLInputElement): () => void {
    const parent = input.parentElement;
    input.focus();
    input.select();
    return () =>
      queueMicrotask(() => {
        if (document.activeElement === document.body) parent?.querySelector<HTMLElement>('[data-name]')?.focus();
      });
  }
</script>

<input
  type="text"
  aria-label={label}
  value={name}
  maxlength="200"
  list={choices && list}
  {onkeydown}
  onblur={(event) => close(event.currentTarget.value.trim())}
  {@attach takeFocus}
/>
{#if choices}
  <datalist id={list}>
    {#each choices as choice (choice)}<option value={choice}></option>{/each}
  </datalist>
{/if}

<style>
  input {
    flex: 1;
    width: 100%;
    height: calc(var(--control) - 4px);
  }
</style>
