// Mounts with the option `metadata`, and further ones that share the store as another process would.
import { constants } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { FsError } from '../../electron/base/errors';
import { explain, sentence } from '../../electron/base/explain';
import type { FileSystem } from '../../electron/vboxsf/file-system';
import { parseMountOptions } from '../../electron/vboxsf/options/parse';
import { Session } from '../../electron/vboxsf/session';
import type { Stat } from '../../electron/vboxsf/types';
import { mountShare, type MountSetup } from './engine';
import { temporaryFolder } from './host';

/** Whoever runs the tests, the engine takes the caller for root. */
const ROOT = { uid: 0, gids: [0] };
const OPTIONS = 'metadata,uid=0,gid=0,ttl=0';

export function temporaryStoreHome() {
  const [top, notices] = [temporaryFolder(), [] as FsError[]];
  const onNotice = (notice: FsError) => void notices.push(notice);
  return { folderOf: async (share: string) => join(top, share), onNotice, notices, folder: join(top, 'share') };
}

export async function mountWithMetadata({ options = '', ...setup }: MountSetup = {}) {
  const storeHome = temporaryStoreHome();
  const mounted = await mountShare({ ...setup, options: `${OPTIONS},${options}`, storeHome });

  async function anotherProcess(more = options) {
    const session = new Session(async () => mounted.host.attach(), { storeHome });
    onTestFinished(() => session.close().catch(() => undefined));
    const mount = await session.mount('share', parseMountOptions(`${OPTIONS},${more}`));
    return { mount, fs: mount.as({ credentials: ROOT }) };
  }

  const { folder: store, notices } = storeHome;
  return { ...mounted, fs: mounted.mount.as({ credentials: ROOT }), store, notices, anotherProcess };
}

export const inWords = (error: FsError) => sentence(explain(error));

export const ownershipIn = ({ mode, uid, gid }: Pick<Stat, 'mode' | 'uid' | 'gid'>) =>
  `${(mode & 0o7777).toString(8)} ${uid}:${gid}`;

/** As `stat -c '%a %u:%g'` prints it. */
export const shown = async (fs: FileSystem, path: string) => ownershipIn(await fs.lstat(path));

export const give = (fs: FileSystem, path: string, mode: number, uid = 7, gid = 8) =>
  fs.setattr(path, { owner: { uid, gid }, mode });

export const mkfifo = (fs: FileSystem, path: string) => fs.mknod(path, constants.S_IFIFO | 0o640);
