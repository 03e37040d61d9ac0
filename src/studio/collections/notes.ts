import { groupBy } from '../../formats/files/names.ts';
import { listSome } from '../../formats/reading/wording.ts';

/** Each note once, after the names of the clips that it is about. */
export function groupNotes(said: { name: string; note: string }[]): string[] {
  const notes = [...groupBy(said, ({ note }) => note)];
  return notes.map(([note, own]) => `${listSome(own.map(({ name }) => name))}: ${note}`);
}
