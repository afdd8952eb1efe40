// Renaming several entries of the tree `entangled`: a ring, a chain, and a change of letter case.
import type { JobRequest } from '../../electron/jobs/types';
import type { Location } from '../../electron/volumes/location';
import { wishFor, type Wish } from './wishes';
import type { Snapshot } from './world/snapshot';

const NEW_NAMES: Record<string, string> = {
  'ring.a': 'ring.b',
  'ring.b': 'ring.c',
  'ring.c': 'ring.a',
  'chain.a': 'chain.b',
  'chain.b': 'chain.c',
  Spelling: 'spelling',
};

export const renamingIn = (folder: Location): JobRequest => ({
  kind: 'rename-several',
  folder,
  renames: Object.entries(NEW_NAMES).map(([name, newName]) => ({ name, newName })),
});

export function wishOfRenaming(before: Snapshot, top: string): Wish {
  const renamed = (path: string) =>
    path.startsWith(`${top}/`)
      ? `${top}/${path.slice(top.length + 1).replace(/^[^/]+/, (name) => NEW_NAMES[name] ?? name)}`
      : path;
  const tree = new Map([...before].map(([path, entry]) => [renamed(path), entry]));
  return wishFor({ tree, territory: [top], holder: top });
}
