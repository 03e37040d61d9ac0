<script lang="ts">
  import Upload from '@lucide/svelte/icons/upload';
  import { findClass, LONGEST_CLASS_NAME } from '../../formats/datasets/classes.ts';
  import { foldName, groupBy } from '../../formats/files/names.ts';
  import Button from '../kit/Button.svelte';
  import ConfirmDialog from '../kit/ConfirmDialog.svelte';
  import { formatCount, plural } from '../kit/format.ts';
  import { pickFiles } from '../state/files.ts';
  import ClassRow from './ClassRow.svelte';
  import type { Collection } from './collection.svelte.ts';

  let { collection }: { collection: Collection } = $props();

  const ROWS_AT_ONCE = 30;

  let shown = $state(ROWS_AT_ONCE);
  let typed = $state('');
  let question = $state.raw<{ title: string; description: string; action: string; onconfirm: () => void }>();
  const { classes, clips } = $derived(collection.view);
  const uses = $derived(
    groupBy(
      clips.flatMap((clip) => clip.classes),
      foldName,
    ),
  );
  const countOf = (name: string) => uses.get(foldName(name))?.length ?? 0;

  async function importList(): Promise<void> {
    const [file] = await pickFiles({ multiple: false });
    if (file) await collection.setClasses(file);
  }

  function add(event: SubmitEvent): void {
    event.preventDefault();
    if (typed.trim()) void collection.addClass(typed);
    typed = '';
  }

  function rename(from: string, name: string): void {
    const onconfirm = () => void collection.updateClass(from, { name });
    if (foldName(name) === foldName(from) || !findClass(classes, name)) return onconfirm();
    const description = `There is a class “${name}” already. It takes the ${plural(countOf(from), 'object')} of this one.`;
    question = { title: `Merge “${from}” into “${name}”?`, description, action: 'Merge', onconfirm };
  }

  function remove(name: string): void {
    const onconfirm = () => void collection.deleteClass(name);
    if (countOf(name) === 0 && classes.at(-1)?.name === name) return onconfirm();
    const objects =
      countOf(name) > 0
        ? `${plural(countOf(name), 'object')} will have no class, and training data leaves those out. `
        : '';
    const description = `${objects}The classes below it get lower ids in exports.`;
    question = { title: `Delete the class “${name}”?`, description, action: 'Delete', onconfirm };
  }
</script>

<section class="stack" aria-labelledby="classes">
  <div class="row">
    <h2 id="classes" class="spacer">Classes</h2>
    <Button variant="ghost" icon={Upload} tip="From data.yaml, a text file, a CSV or JSON" onclick={importList}>
      Import a list
    </Button>
  </div>
  <fieldset disabled={collection.changing.running}>
    <ul>
      {#each classes.slice(0, shown) as own, index (own.name)}
        <ClassRow
          {collection}
          {own}
          {index}
          count={countOf(own.name)}
          onrename={(name) => rename(own.name, name)}
          ondelete={() => remove(own.name)}
        />
      {/each}
    </ul>
  </fieldset>
  {#if classes.length > shown}
    <Button variant="ghost" onclick={() => (shown *= 4)}>{formatCount(classes.length - shown)} more</Button>
  {/if}
  <form class="row" onsubmit={add}>
    <input
      class="spacer"
      type="text"
      aria-label="New class"
      placeholder="New class"
      maxlength={LONGEST_CLASS_NAME}
      bind:value={typed}
    />
    <Button type="submit">Add</Button>
  </form>
</section>

{#if question}<ConfirmDialog {...question} onclose={() => (question = undefined)} />{/if}

<style>
  section {
    gap: 6px;
  }
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
</style>
