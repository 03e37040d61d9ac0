export interface Command {
  run: () => unknown;
  enabled?: () => boolean;
  /** Whether holding the key repeats it. */
  repeats?: boolean;
}

export const repeating = (run: Command['run'], enabled?: Command['enabled']): Command => ({
  run,
  enabled,
  repeats: true,
});
