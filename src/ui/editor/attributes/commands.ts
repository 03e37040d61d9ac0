import type { EditorParts } from '../state/editor.ts';

export function attributeCommands(_editor: EditorParts) {
  return {};
}
