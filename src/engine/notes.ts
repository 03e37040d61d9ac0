import type { EngineSettings } from './contract.ts';
import type { TrackerModel } from './tracker-model.ts';

/** What a person would otherwise not know of how their settings are taken. */
export function notesOn(settings: EngineSettings, model: TrackerModel, samMissing?: string): string[] {
  const notes: string[] = [];
  if (samMissing && settings.quality !== 'fast') {
    notes.push(
      `This copy of Maskreel has no SAM 2.1, because ${samMissing}. The light model stands in, with less accurate masks.`,
    );
  }
  const changed = Object.entries({ ...settings.memory, augmentReferences: settings.augmentReferences || undefined });
  const idle = changed.filter(([, value]) => value !== undefined).map(([name]) => name);
  if (!model.usesMemorySettings && idle.length > 0) {
    notes.push(
      `${model.name} has another kind of memory than XMem++, so these settings do nothing: ${idle.join(', ')}.`,
    );
  }
  return notes;
}
