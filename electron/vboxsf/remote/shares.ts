import { ignoring } from '../../base/errors';
import type { PortableClient } from '../../shfl/portable-client';
import { MAP_INFO } from '../../shfl/protocol';
import type { ShareInfo } from '../types';

export async function describeShare(client: PortableClient, root: number): Promise<ShareInfo> {
  const { name, mountPoint, flags } = await client.queryMapInfo(root);
  const has = (flag: number) => (flags & flag) !== 0;
  return {
    name,
    writable: has(MAP_INFO.WRITABLE),
    symlinks: has(MAP_INFO.SYMLINKS),
    caseSensitive: has(MAP_INFO.HOST_CASE_SENSITIVE),
    automount: has(MAP_INFO.AUTOMOUNT),
    mountPoint,
  };
}

export async function listShares(client: PortableClient): Promise<ShareInfo[]> {
  const roots = await client.queryMappings();
  // A share may be removed between the two questions.
  const shares = await Promise.all(
    roots.map((root) => describeShare(client, root).catch(ignoring('EINVAL', 'ENODEV', 'ENOENT'))),
  );
  return shares.filter((share) => share !== undefined);
}
