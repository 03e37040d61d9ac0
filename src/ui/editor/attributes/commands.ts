import type { EditorParts } from '../state/editor.ts';

export function attributeCommands({ attributes, objects }: EditorParts) {
  return {
    addAttribute: { run: () => attributes.add(objects.current!.id), enabled: () => objects.current?.locked === false },
    addTag: { run: () => attributes.add(null) },
  };
}
