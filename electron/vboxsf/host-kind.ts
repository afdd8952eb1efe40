// Which kind of host a share is on. Windows says so. macOS claims to tell case apart whatever its disk does, so it
// shows only in that another spelling of a name finds the same entry. Nothing is written to find that out.
//
// No data depends on the answer, since a share may hold disks of both kinds: tree/spellings.ts judges name by name.
import { ignoring } from '../base/errors';
import { isSameFile } from '../base/identity';
import { joinPath } from '../base/paths';
import type { FileSystem } from './file-system';
import type { DirEntry, HostKind } from './types';

const MAX_FOLDERS = 8;

const inOtherCase = (name: string): string =>
  name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));

/** For a host that is not Windows. It stays unknown while no name near the root has a letter in it. */
export async function probeHostKind(fs: FileSystem): Promise<HostKind> {
  const folders = ['/'];
  for (const folder of folders) {
    const entries = (await fs.glance(folder).catch(ignoring('ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'))) ?? [];
    for (const entry of entries) {
      const kind = await kindShownBy(fs, folder, entry);
      if (kind) return kind;
      if (entry.stat.type === 'directory' && folders.length < MAX_FOLDERS) folders.push(joinPath(folder, entry.name));
    }
  }
  return 'unknown';
}

async function kindShownBy(fs: FileSystem, folder: string, { name, stat }: DirEntry): Promise<HostKind | undefined> {
  // Two spellings of a file with hard links may well be two names.
  if (inOtherCase(name) === name || (stat.type !== 'directory' && (stat.hostLinks ?? 1) > 1)) return undefined;
  const ask = (spelling: string) => fs.ask(joinPath(folder, spelling)).catch(ignoring('EPERM', 'ENOTDIR'));
  const [own, other] = await Promise.all([ask(name), ask(inOtherCase(name))]);
  if (!own) return undefined;
  return other && isSameFile(own, other) ? 'macos' : 'linux';
}
