export type AttributeApi = object;
