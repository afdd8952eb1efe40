// What speaks against giving several entries of one folder new names at once. The preview and the job both ask here,
// so it imports nothing of Node's.
import { nameKey, type NameRule } from './identity';
import { objectionTo, type Naming } from './name-limits';
import { isPlainName } from './paths';

export interface Rename {
  name: string;
  newName: string;
}

/** Which names a folder takes for one, and which it can hold. */
export interface FolderRules {
  nameRule: NameRule;
  naming: Naming;
}

export interface NameFault {
  kind: 'forbidden' | 'clash';
  cause: string;
}

const LONE_SURROGATE = /\p{Surrogate}/u;

export function whyForbidden(name: string, naming: Naming): string | undefined {
  if (name === '') return 'The name would be empty.';
  if (!isPlainName(name)) return 'A name cannot be “.” or “..”, or hold a slash or a NUL.';
  return LONE_SURROGATE.test(name) ? 'It holds half of a character.' : objectionTo(name, naming)?.cause;
}

/** The names that stay as they are, by their keys. */
export const byNameKey = (names: string[], { nameRule }: FolderRules): Map<string, string> =>
  new Map(names.map((name) => [nameKey(name, nameRule), name]));

/** One answer for each rename. A name that one of them gives up is free for another, so swaps and cycles pass. */
export function faultsOf(renames: Rename[], others: ReadonlyMap<string, string>, rules: FolderRules) {
  const keys = renames.map(({ newName }) => nameKey(newName, rules.nameRule));
  // Two for each key are enough to name a rival to everyone.
  const claimants = new Map<string, Rename[]>();
  renames.forEach((rename, index) => {
    const earlier = claimants.get(keys[index] ?? '') ?? [];
    if (earlier.length < 2) claimants.set(keys[index] ?? '', [...earlier, rename]);
  });

  return renames.map((rename, index): NameFault | undefined => {
    const { name, newName } = rename;
    if (name === newName) return undefined;
    const forbidden = whyForbidden(newName, rules.naming);
    if (forbidden) return { kind: 'forbidden', cause: forbidden };
    const key = keys[index] ?? '';
    const rival = claimants.get(key)?.find((other) => other !== rename);
    const holder = others.get(key) ?? (rival?.name === rival?.newName ? rival?.name : undefined);
    if (holder === newName) return { kind: 'clash', cause: 'Something with that name is there already.' };
    if (holder !== undefined) return { kind: 'clash', cause: `“${holder}” is there, which counts as the same name.` };
    if (!rival) return undefined;
    const what = rival.newName === newName ? 'that name too' : `“${rival.newName}”, which counts as the same name`;
    return { kind: 'clash', cause: `“${rival.name}” would get ${what}.` };
  });
}
