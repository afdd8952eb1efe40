// How a junction of a Windows host looks to the kernel.
//
// `rm -r`, `find` and `mv` enter whatever is a folder, so a junction must be a symbolic link. The host does not tell where
// it leads, so its text is an alias: a name in the same folder that no listing shows, and that opens what the junction holds.
//
// The alias is the node of the engine's inode. The link is a second node for that inode, and its lookups count as the inode's.
import { isSameName } from '../base/identity';
import type { Recollection, Stat } from '../vboxsf/types';

const ALIAS_ENDING = '.gangway-junction';
/** Above every number that the engine will give. */
const FIRST_LINK_NODE = 2 ** 48;

export const linkNodeOf = (ino: number): number => FIRST_LINK_NODE + ino;
export const isLinkNode = (node: number): boolean => node >= FIRST_LINK_NODE;
export const inoOfNode = (node: number): number => node % FIRST_LINK_NODE;

export const aliasOf = (name: string): string => name + ALIAS_ENDING;

/** The name of the junction that this would be the alias of. */
export function nameBehind(alias: string): string | undefined {
  return (alias.endsWith(ALIAS_ENDING) && alias.slice(0, -ALIAS_ENDING.length)) || undefined;
}

/** The attributes of the link, if the inode is a junction and was not `reachedAs` its alias. */
export function linkOf({ junction, place }: Recollection, reachedAs?: string): Stat | undefined {
  if (!junction || !place) return undefined;
  const alias = aliasOf(place.name);
  if (reachedAs !== undefined && isSameName(reachedAs, alias, 'any-host')) return undefined;
  return { ...junction, sizeBytes: Buffer.byteLength(alias) };
}
