/**
 * Matches names in any case, with Windows NT's wildcards.
 * `<` is a star that stops at the last dot, `>` one character or none before a dot or the end, `"` a dot or the end.
 */
export function nameMatcher(filter: string, fold: (text: string) => string): (name: string) => boolean {
  const symbols = Array.from(fold(filter));

  return (name) => {
    const characters = Array.from(fold(name));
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
