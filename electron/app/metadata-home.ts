// Where the option `metadata` keeps the store of each share.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { FsError } from '../base/errors';
import { realPath } from '../base/exact-paths';
import type { AppFolders } from '../base/xdg';
import { shareKey } from '../settings/share-names';
import type { StoreHome } from '../vboxsf/metadata/store/store';
import type { HostChoice } from './host-choice';

/** A guest has one host behind its device. An embedded share is its folder, whatever it is called. */
async function identityOf(host: HostChoice, share: string): Promise<string[]> {
  const key = shareKey(share);
  if (host.kind === 'device') return [host.kind, key];
  if (host.kind !== 'embedded') return [host.kind, await realPath(host.path, 'the socket'), key];
  const served = host.shares.find(({ name }) => shareKey(name) === key);
  return served ? [host.kind, await realPath(served.directory, 'the share')] : ['demo'];
}

export function metadataHome(host: HostChoice, folders: AppFolders, onNotice: (notice: FsError) => void): StoreHome {
  async function folderOf(share: string): Promise<string> {
    const identity = (await identityOf(host, share)).join('\0');
    return join(folders.data, 'metadata', createHash('sha256').update(identity).digest('hex').slice(0, 32));
  }
  return { folderOf, onNotice };
}
