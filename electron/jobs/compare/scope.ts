import { nameKey } from '../../base/identity';
import { joinPath, normalizePath, parentPath } from '../../volumes/location';
import type { CompareRequest } from './types';

/** How much of the trees a comparison looks at. */
export class Scope {
  readonly #keys: Set<string> | undefined;
  readonly #heldBack: Set<string>;

  constructor({ changedFolders, heldBack = [] }: CompareRequest) {
    this.#heldBack = new Set(heldBack.map((path) => nameKey(path, 'any-host')));
    if (!changedFolders) return;
    this.#keys = new Set();
    for (const folder of changedFolders)
      for (let path = normalizePath(folder); path !== '/'; path = parentPath(path))
        this.#keys.add(nameKey(path, 'any-host'));
  }

  holdsBack(folder: string, name: string): boolean {
    return this.#heldBack.size > 0 && this.#heldBack.has(nameKey(joinPath(folder, name), 'any-host'));
  }

  /** Whether a folder is entered even though it seems as it was. */
  includes(path: string): boolean {
    return this.#keys?.has(nameKey(path, 'any-host')) ?? true;
  }
}
