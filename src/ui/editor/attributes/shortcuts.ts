export const ATTRIBUTE_SHORTCUTS = {};
