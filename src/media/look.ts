import type { FootageLook } from './contract.ts';

/** Equal for settings that give frames the same pixels. */
export function lookKey({ levels, plane }: FootageLook): string {
  return JSON.stringify([levels, plane?.slice, plane?.channel]);
}
