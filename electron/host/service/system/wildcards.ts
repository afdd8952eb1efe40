import { foldCase } from '../../strings';

/**
 * Matches names as VirtualBox's filters do: in any case, with Windows NT's wildcards.
 * `<` is a star that stops at the last dot, `>` one character or none before a dot or the end, `"` a dot or the end.
 */
export function nameMatcher(filter: string): (name: string) => boolean {
  // VirtualBox overlooks a single character between two stars.
  const symbols = Array.from(foldCase(filter).replace(/\*[^*](?=\*)/gu, '*'));

  return (name) => {
    const characters = Array.from(foldCase(name));
    const lastDotAt = characters.lastIndexOf('.');
    // Every place in the name that the symbols so far can reach; so no filter takes exponential time.
    let reached = new Set([0]);
    for (const symbol of symbols) {
      const next = new Set<number>();
      for (const at of reached) {
        const character = characters[at];
        if (symbol === '*' || symbol === '<') {
          const limit = symbol === '<' && at <= lastDotAt ? lastDotAt : characters.length;
          for (let end = limit; end >= at; end--) next.add(end);
        } else if (character === undefined) {
          if (symbol === '>' || symbol === '"') next.add(at);
        } else if (symbol === '>') next.add(character === '.' ? at : at + 1);
        else if (symbol === '?' || character === (symbol === '"' ? '.' : symbol)) next.add(at + 1);
      }
      if (next.size === 0) return false;
      reached = next;
    }
    return reached.has(characters.length);
  };
}
