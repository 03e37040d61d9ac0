export const ATTRIBUTE_SHORTCUTS = {
  addAttribute: { label: 'Give the object an attribute', keys: [':'] },
  addTag: { label: 'Tag frames', keys: [';'] },
};
