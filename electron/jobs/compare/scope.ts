import { nameKey } from '../../base/identity';
import { normalizePath, parentPath } from '../../volumes/location';

/** The folders that a comparison enters even though they seem as they were. Without a list, that is all of them. */
export class Scope {
  readonly #keys: Set<string> | undefined;

  constructor(changedFolders: readonly string[] | undefined) {
    if (!changedFolders) return;
    this.#keys = new Set();
    for (const folder of changedFolders)
      for (let path = normalizePath(folder); path !== '/'; path = parentPath(path))
        this.#keys.add(nameKey(path, 'any-host'));
  }

  includes(path: string): boolean {
    return this.#keys?.has(nameKey(path, 'any-host')) ?? true;
  }
}
