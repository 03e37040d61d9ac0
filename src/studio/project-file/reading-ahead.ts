/** Reads of storage wait far longer than they work, so this many are under way at once. */
const AT_ONCE = 16;

/** → each item's index and what `read` gives for it, in order. */
export async function* readingAhead<Item, Read>(
  items: readonly Item[],
  read: (item: Item) => Promise<Read>,
): AsyncGenerator<[number, Read]> {
  for (let start = 0; start < items.length; start += AT_ONCE) {
    const batch = await Promise.all(items.slice(start, start + AT_ONCE).map((item) => read(item)));
    for (const [i, one] of batch.entries()) yield [start + i, one];
  }
}
