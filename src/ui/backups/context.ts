import { createContext } from 'svelte';
import type { Backups } from './backups.ts';

export const [useBackups, provideBackups] = createContext<Backups>();
