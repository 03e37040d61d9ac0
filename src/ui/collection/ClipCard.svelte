<script lang="ts">
  import type { ClipSummary } from '../../studio/collections/contract.ts';
  import { formatCount, plural } from '../kit/format.ts';
  import type { MenuItem } from '../kit/Menu.svelte';
  import type { Studio } from '../state/connection.svelte.ts';
  import { formatRoute } from '../state/route.ts';
  import Card from './Card.svelte';
  import type { Collection } from './collection.svelte.ts';
  import StateLabel from './StateLabel.svelte';

  let {
    studio,
    collection,
    clip,
    ondelete,
  }: { studio: Studio; collection: Collection; clip: ClipSummary; ondelete: () => void } = $props();

  const SPLITS = [
    { split: 'auto', label: 'Either split', hint: 'The export chooses' },
    { split: 'train', label: 'Always training' },
    { split: 'val', label: 'Always validation' },
    { split: 'test', label: 'Always test' },
  ] as const;

  const items: MenuItem[] = $derived([
    {
      label: clip.state === 'done' ? 'Mark as not done' : 'Mark as done',
      run: () => collection.updateClip(clip.id, { done: clip.state !== 'done' }),
    },
    ...SPLITS.map(({ split, ...words }, i) => ({
      ...words,
      separated: i === 0,
      checked: split === (clip.split ?? 'auto'),
      run: () => collection.updateClip(clip.id, { split }),
    })),
    {
      label: 'Move out',
      hint: 'It becomes a project of its own',
      separated: true,
      run: () => collection.releaseClip(clip.id),
    },
    { label: 'Delete', danger: true, run: ondelete },
  ]);

  const extent = $derived.by(() => {
    const { state, frames, labelledFrames, doubtfulFrames } = clip;
    const part = { marked: labelledFrames, doubtful: doubtfulFrames }[state as string] ?? frames;
    return `${part < frames ? `${formatCount(part)} of ` : ''}${plural(frames, 'frame')}`;
  });
  const content = $derived.by(() => {
    const named = new Set(clip.classes.filter(Boolean));
    const unnamed = clip.classes.filter((name) => !name).length;
    const split = clip.split && { train: 'Training', val: 'Validation', test: 'Test' }[clip.split];
    const objects = [...named, ...(unnamed > 0 ? [`${formatCount(unnamed)} with no class`] : [])].join(', ');
    return [split, objects || 'No objects'].filter(Boolean).join(' · ');
  });
</script>

<Card {studio} {items} name={clip.name} href={formatRoute({ project: clip.id, frame: 0 })} cover={clip.id}>
  <p class="small truncate"><StateLabel state={clip.state} /> <span class="muted">· {extent}</span></p>
  <p class="muted small truncate">{content}</p>
  {#if clip.problem}<p class="problem small">{clip.problem}</p>{/if}
</Card>

<style>
  .problem {
    color: var(--warning);
    overflow-wrap: anywhere;
  }
</style>
