// How a name is really written, in a folder that answers to other spellings too. Only a listing tells.
import { nameKey } from '../../base/identity';
import type { Folder, Slot } from '../../volumes/folder';
import { handles } from './budget';

async function namesByKey(folder: Folder): Promise<Map<string, string[]>> {
  const names = new Map<string, string[]>();
  for await (const { entries } of folder.list()) {
    for (const { name } of entries) {
      const key = nameKey(name, 'any-host');
      names.set(key, [...(names.get(key) ?? []), name]);
    }
  }
  return names;
}

const respelt = (name: string): string | undefined =>
  [nameKey(name, 'ignore-case'), name.toLowerCase(), name.normalize('NFD'), name.normalize()].find(
    (other) => other !== name,
  );

/** A folder is listed once, and only if it answers to another spelling: what the host says of itself is no guide. */
export class Spellings {
  readonly #listed = new WeakMap<Folder, Promise<Map<string, string[]> | undefined>>();

  /** The name as it is given, unless the listing has just one other spelling of it. */
  async of({ folder, name }: Slot): Promise<string> {
    const probe = respelt(name);
    if (probe === undefined) return name;
    const list = async () => (await folder.look(probe)) && handles.run(1, () => namesByKey(folder));
    const listed = this.#listed.get(folder) ?? list();
    this.#listed.set(folder, listed);
    // A folder that cannot be listed may still be written in.
    const [only, other] = (await listed.catch(() => undefined))?.get(nameKey(name, 'any-host')) ?? [];
    return only !== undefined && other === undefined ? only : name;
  }
}
