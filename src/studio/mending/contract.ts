export type MendingApi = object;
