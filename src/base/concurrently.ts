/**
 * Maps with at most `most` tasks under way. After a failure no task begins, and it is raised only once the others have
 * ended, so that the caller may free what they use.
 */
export async function mapConcurrently<T, R>(items: T[], most: number, task: (item: T) => Promise<R>): Promise<R[]> {
  const [results, failures]: [R[], unknown[]] = [[], []];
  const waiting = items.entries();
  async function work(): Promise<void> {
    for (const [index, item] of waiting) {
      if (failures.length > 0) return;
      results[index] = await task(item);
    }
  }
  await Promise.all(Array.from({ length: most }, () => work().catch((error: unknown) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
  return results;
}
