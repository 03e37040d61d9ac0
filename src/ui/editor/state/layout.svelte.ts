import type { NamedBlob } from '../../../base/files.ts';

export type PanelTab = 'references' | 'review' | 'find' | 'settings';
type OpenDialog =
  { kind: 'export' | 'trim' | 'shortcuts' | 'close-ups' } | { kind: 'import' | 'models'; files: NamedBlob[] };

/** Which panels and dialogs are showing. */
export class PanelLayout {
  panelShown = $state(true);
  /** Whether the timeline makes room for every object's lane. */
  allLanes = $state(false);
  tab = $state<PanelTab>('references');
  dialog = $state.raw<OpenDialog>();

  showTab(tab: PanelTab): void {
    this.panelShown = true;
    this.tab = tab;
  }

  importMasks(files: NamedBlob[]): void {
    if (files.length > 0) this.dialog = { kind: 'import', files };
  }
}
