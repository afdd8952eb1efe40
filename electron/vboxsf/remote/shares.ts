import { ignoring } from '../../base/errors';
import type { MapInfo } from '../../shfl/client';
import { MAP_INFO } from '../../shfl/protocol';
import type { ShareInfo } from '../types';
import type { Link } from './connection';
import type { Mapping } from './mappings';

/** What the host says of a share. */
export interface Description {
  root: number;
  info: ShareInfo;
  /** Of the host's own file system, however the share is mapped. */
  hostIgnoresCase: boolean;
}

function describe({ name, mountPoint, flags }: MapInfo, { root, matchesCase }: Mapping): Description {
  const has = (flag: number) => (flags & flag) !== 0;
  const info = {
    name,
    writable: has(MAP_INFO.WRITABLE),
    symlinks: has(MAP_INFO.SYMLINKS),
    caseSensitive: has(MAP_INFO.HOST_CASE_SENSITIVE) && matchesCase,
    automount: has(MAP_INFO.AUTOMOUNT),
    mountPoint,
  };
  return { root, info, hostIgnoresCase: !has(MAP_INFO.HOST_CASE_SENSITIVE) };
}

export async function describeShare({ client }: Link, mapping: Mapping): Promise<Description> {
  return describe(await client.queryMapInfo(mapping.root), mapping);
}

/** A removed share stays listed while any client maps it. It is told by this: its name no longer maps to its root. */
export async function listShares({ client, mappings }: Link): Promise<Description[]> {
  const describeIfLive = async (root: number) => {
    const mapInfo = await client.queryMapInfo(root);
    const mapping = await mappings.acquire(mapInfo.name);
    await mappings.release(mapping);
    return mapping.root === root ? describe(mapInfo, mapping) : undefined;
  };
  const roots = await client.queryMappings();
  // A share may also be removed between two of the questions.
  const shares = await Promise.all(
    roots.map((root) => describeIfLive(root).catch(ignoring('EINVAL', 'ENODEV', 'ENOENT'))),
  );
  return shares.filter((share) => share !== undefined);
}
