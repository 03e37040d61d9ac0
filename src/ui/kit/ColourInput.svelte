<script lang="ts">
  import type { Rgb } from '../../masks/types.ts';
  import { swatchColour } from './format.ts';

  let {
    name,
    colour,
    tip = 'Colour',
    tabindex,
    onchange,
  }: { name: string; colour: Rgb; tip?: string; tabindex?: number; onchange: (colour: Rgb) => void } = $props();

  const toHex = (colour: Rgb): string => `#${colour.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;

  function fromHex(hex: string): Rgb {
    const channel = (start: number): number => parseInt(hex.slice(start, start + 2), 16);
    return [channel(1), channel(3), channel(5)];
  }
</script>

<span class="swatch" style:--colour={swatchColour(colour)} data-tip={tip}>
  <input
    type="color"
    aria-label="Colour of {name}"
    value={toHex(colour)}
    {tabindex}
    onchange={(event) => onchange(fromHex(event.currentTarget.value))}
  />
</span>

<style>
  .swatch {
    position: relative;
    display: grid;
    flex: none;
    place-items: center;
    width: 24px;
    height: 24px;
    border-radius: var(--radius-small);
  }
  .swatch::before {
    content: '';
    width: 14px;
    height: 14px;
    border-radius: 4px;
    background: var(--colour);
    box-shadow: inset 0 0 0 1px rgb(127 127 127 / 0.3);
  }
  .swatch:has(:focus-visible) {
    outline: 2px solid var(--accent-text);
  }
  input {
    position: absolute;
    width: 100%;
    height: 100%;
    opacity: 0;
    cursor: pointer;
  }
</style>
