/**
 * Gives each name a number to be its key in a `v-for`. A name keeps its number while it stays, and a new one takes
 * over the number of one that has left, so that scrolling fills rows in rather than building them.
 */
export function slotKeeper(): (names: readonly string[]) => number[] {
  let slots = new Map<string, number>();
  let slotCount = 0;
  return (names) => {
    const staying = new Set(names);
    const free = [...slots].filter(([name]) => !staying.has(name)).map(([, slot]) => slot);
    slots = new Map(names.map((name) => [name, slots.get(name) ?? free.shift() ?? slotCount++]));
    return [...slots.values()];
  };
}
