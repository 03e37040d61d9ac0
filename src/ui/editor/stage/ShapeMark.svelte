<script lang="ts">
  import type { Point } from '../../../base/geometry.ts';
  import type { PenPoint, DrawnShape } from '../state/sketch.svelte.ts';

  interface Props {
    shape: DrawnShape;
    colour: string;
    /** One screen pixel, in source pixels. */
    unit: number;
    clickRadius: number;
    /** Where a polygon's next corner would go. */
    next?: Point;
  }

  let { shape, colour, unit, clickRadius, next }: Props = $props();

  const [ADDS, REMOVES] = ['#12a85c', '#e5372e'];

  const HAIR = '#ffd600';

  // The first point is doubled so that a lone one is drawn as a dot.
  const line = (points: Point[]): string => [points[0], ...points].map(({ x, y }) => `${x},${y}`).join(' ');

  /** Splits a stroke into runs of about the same pressure, each of which is one line of one width. */
  function byPressure(points: PenPoint[]): { pressure: number; points: Point[] }[] {
    const runs: { pressure: number; points: Point[] }[] = [];
    for (const [index, point] of points.entries()) {
      const pressure = Math.round((point.pressure ?? 1) * 20) / 20;
      if (runs.at(-1)?.pressure !== pressure) runs.push({ pressure, points: [points[Math.max(0, index - 1)]] });
      runs.at(-1)!.points.push(point);
    }
    return runs;
  }
</script>

{#if shape.kind === 'stroke' || shape.kind === 'hair'}
  <g stroke={shape.erase ? '#000' : shape.kind === 'hair' ? HAIR : colour} opacity="0.5">
    {#each byPressure(shape.points) as run, index (index)}
      <polyline points={line(run.points)} stroke-width={2 * shape.radius * run.pressure} />
    {/each}
  </g>
{:else if shape.kind === 'scribble'}
  <polyline points={line(shape.points)} stroke="#fff" stroke-width={6 * unit} />
  <polyline points={line(shape.points)} stroke={shape.positive ? ADDS : REMOVES} stroke-width={3.5 * unit} />
{:else if shape.kind === 'box'}
  <rect {...shape.box} stroke="#0009" stroke-width={3.5 * unit} />
  <rect {...shape.box} stroke="#fff" stroke-width={1.5 * unit} stroke-dasharray="{6 * unit} {5 * unit}" />
{:else if shape.kind === 'polygon'}
  {@const outline = line(next ? [...shape.points, next] : shape.points)}
  <polygon points={outline} fill={shape.erase ? '#000' : colour} fill-opacity="0.4" fill-rule="evenodd" />
  <polyline points={outline} stroke="#0009" stroke-width={3.5 * unit} />
  <polyline points={outline} stroke="#fff" stroke-width={1.5 * unit} />
  {#each shape.points as { x, y }, index (index)}
    <circle cx={x} cy={y} r={(index === 0 ? 6 : 3.5) * unit} fill="#fff" stroke="#000" stroke-width={unit} />
  {/each}
{:else}
  <g
    transform="translate({shape.at.x} {shape.at.y}) scale({(clickRadius * unit) / 7})"
    stroke="#fff"
    stroke-width="1.5"
    data-click={shape.positive ? 'positive' : 'negative'}
  >
    <circle r="7" fill={shape.positive ? ADDS : REMOVES} />
    <path d={shape.positive ? 'M-3 0H3M0-3V3' : 'M-3 0H3'} />
  </g>
{/if}
