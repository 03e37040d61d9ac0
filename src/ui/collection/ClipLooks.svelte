<!-- How the pictures of an export look. What is left open is as each clip has it. -->
<script lang="ts">
  import { REDACTIONS, VIEWS } from '../../masks/types.ts';
  import type { ExportFormat, ExportRequest } from '../../studio/contract.ts';
  import { DEFAULT_BACKGROUND } from '../../studio/exporting/contract.ts';
  import { lookOf, takesBackground } from '../../studio/exporting/looks.ts';
  import { VIEW_MODES } from '../editor/state/view-options.svelte.ts';
  import Switch from '../kit/Switch.svelte';
  import { pickFiles } from '../state/files.ts';

  let { format }: { format: ExportFormat } = $props();

  let view = $state<ExportRequest['view']>('davis');
  let redaction = $state<ExportRequest['redaction']>();
  let redact = $state<ExportRequest['redact']>();
  let kind = $state<'colour' | 'blur' | 'picture'>();
  let colour = $state(DEFAULT_BACKGROUND);
  let picture = $state.raw<Blob>();
  let sound = $state(true);

  const hides = $derived(lookOf(format, { view }) === 'privacy');
  const hasBackground = $derived(takesBackground(format, { view }));

  async function chooseKind(): Promise<void> {
    if (kind !== 'picture') return;
    picture = (await pickFiles({ multiple: false, accept: 'image/*' })).at(0)?.blob;
    if (!picture) kind = undefined;
  }

  /** Those of the choices that apply to the format. */
  export function request(): ExportRequest {
    return {
      ...(format.usesView && { view }),
      ...(hides && { redaction, redact }),
      ...(hasBackground && { background: kind && { colour, picture, blur: 'blur' }[kind] }),
      ...(format.hasSound && { mute: !sound }),
    };
  }
</script>

{#if format.usesView}
  <label class="row">
    <span class="spacer">View</span>
    <select bind:value={view}>
      {#each VIEWS as mode (mode)}<option value={mode}>{VIEW_MODES[mode].label}</option>{/each}
    </select>
  </label>
{/if}
{#if hides}
  <label class="row">
    <span class="spacer">Hide the objects by</span>
    <select bind:value={redaction}>
      <option value={undefined}>As in each clip</option>
      {#each REDACTIONS as way (way)}<option value={way}>{way[0].toUpperCase() + way.slice(1)}</option>{/each}
    </select>
  </label>
  <label class="row">
    <span class="spacer">How much to hide</span>
    <select bind:value={redact}>
      <option value={undefined}>As in each clip</option>
      <option value="whole">Whole</option>
      <option value="heads">Heads</option>
    </select>
  </label>
{/if}
{#if hasBackground}
  <div class="row">
    <label class="row spacer">
      <span class="spacer">Background</span>
      <select bind:value={kind} onchange={chooseKind}>
        <option value={undefined}>As in each clip</option>
        <option value="colour">A colour</option>
        <option value="blur">The frame, blurred</option>
        <option value="picture">A picture</option>
      </select>
    </label>
    {#if kind === 'colour'}<input type="color" aria-label="Background colour" bind:value={colour} />{/if}
  </div>
{/if}
{#if format.hasSound}<Switch label="Keep the sound" bind:checked={sound} />{/if}
