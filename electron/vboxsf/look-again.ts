// For an engine that has been told of changes which another process has made on the host.
import { hasCode } from '../base/errors';
import { parentPath } from '../base/paths';
import type { FileSystem } from './file-system';
import type { Mount } from './mount';
import { ROOT_INO } from './tree/inode';
import type { Where } from './types';

const AS_ROOT = { credentials: { uid: 0, gids: [] }, confirmsStart: true };

async function cachedPlace(cached: FileSystem, path: string): Promise<Where | undefined> {
  let place: Where = { ino: ROOT_INO };
  for (const name of path.split('/').filter(Boolean)) {
    const ino: number | undefined = (await cached.lstat(place).catch(() => undefined))?.ino;
    if (ino === undefined || !cached.remembers(ino, name)) return undefined;
    place = { ino, path: name };
  }
  return place;
}

/** Asks the host about those of the paths, and of their folders, that are cached. Listeners hear of what differs. */
export async function lookAgain(mount: Mount, paths: string[]): Promise<void> {
  mount.doubtAbsences();
  const cached = mount.as({ ...AS_ROOT, maxAgeMs: Infinity, once: true });
  const fresh = mount.as({ ...AS_ROOT, maxAgeMs: 0 });
  for (const path of new Set([...paths, ...paths.map(parentPath)])) {
    const place = await cachedPlace(cached, path);
    // A refusal replaces what was cached, as any other answer does.
    const outcome = place && (await fresh.lstat(place).catch((error: unknown) => error));
    if (hasCode(outcome, 'ENOTCONN')) return;
  }
}
