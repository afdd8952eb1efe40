// How names are compared. Intl.Collator is several times too slow for a huge folder, so each name gets a key once.
import { fold, sortKey } from '../../../electron/ipc/contract/fold';

export { fold, sortKey };

/** Finds the text anywhere in a folded name. With a `*` in it, the text is a pattern for the whole name. */
export function nameMatcher(text: string): (folded: string) => boolean {
  const [first = '', ...middle] = fold(text).split('*');
  const last = middle.pop();
  if (last === undefined) return (folded) => folded.includes(first);
  return (folded) => {
    let from = first.length;
    for (const part of middle) {
      const at = folded.indexOf(part, from);
      if (at < 0) return false;
      from = at + part.length;
    }
    return folded.startsWith(first) && folded.endsWith(last) && folded.length - last.length >= from;
  };
}

/** Why a name cannot be given to anything. The volume may still refuse one that passes. */
export function whyNotAName(name: string): string | undefined {
  if (name.trim() === '') return 'Type a name.';
  if (name === '.' || name === '..') return `“${name}” stands for a folder that is already there.`;
  return /[/\0]/.test(name) ? 'A name cannot contain a slash.' : undefined;
}

/** How much of a name to offer for editing: all but its extension. */
export const stemLength = (name: string): number => /^(.+?)(\.tar)?\.[^.]+$/s.exec(name)?.[1]?.length ?? name.length;
