/** In local time, and sorting as it counts: `2026-03-01 14.05.09`. */
export function timeStamp(): string {
  return new Intl.DateTimeFormat('sv', { dateStyle: 'short', timeStyle: 'medium' }).format().replaceAll(':', '.');
}
