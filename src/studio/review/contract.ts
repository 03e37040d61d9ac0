export type ReviewApi = object;
