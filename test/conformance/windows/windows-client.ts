import { CREATE, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { OBJECT_INFO } from '../../../electron/shfl/structures';
import { readTree, type Tree } from '../../support/host';
import { hostAndClient } from '../raw-client';

export const REPLACE = RENAME.FILE | RENAME.REPLACE;
export const OPEN_ATTRIBUTES = CREATE.ATTR_READ | CREATE.ATTR_WRITE | CREATE.FAIL_IF_NEW;
export const MAKE_FOLDER = CREATE.DIRECTORY | CREATE.FAIL_IF_EXISTS;

/** A Windows host and a bare client, with short forms of the calls that these tests make most. */
export async function windowsHost(tree: Tree = {}) {
  const started = await hostAndClient({ tree, windows: true });
  const { client, directory } = started;
  const close = (handle: bigint) => client.status('CLOSE', 0, handle);
  return {
    ...started,
    close,
    tree: () => readTree(directory),
    remove: (path: string, flags: number = REMOVE.FILE) => client.status('REMOVE', 0, path, flags),
    rename: (from: string, to: string, flags: number = RENAME.FILE) => client.status('RENAME', 0, from, to, flags),
    symlink: (path: string, target: string) => client.status('SYMLINK', 0, path, target, OBJECT_INFO.encode({})),
    info: async (path: string) => (await client.lookUp(path)).info,
    /** By name, in the host's order, without the two dots. */
    async listed(path = '', filter?: string) {
      const handle = await client.open(path, CREATE.DIRECTORY | CREATE.FAIL_IF_NEW);
      const { entries } = await client.list(handle, { filter });
      await close(handle);
      return Object.fromEntries(
        entries.filter(({ name }) => !/^\.\.?$/.test(name)).map(({ name, info }) => [name, info]),
      );
    },
  };
}
