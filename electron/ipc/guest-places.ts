import { readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { baseName, normalizePath } from '../volumes/location';
import type { GuestPlace } from './contract/shares';

const USER_FOLDERS = [
  { kind: 'desktop', variable: 'XDG_DESKTOP_DIR', usual: 'Desktop' },
  { kind: 'documents', variable: 'XDG_DOCUMENTS_DIR', usual: 'Documents' },
  { kind: 'downloads', variable: 'XDG_DOWNLOAD_DIR', usual: 'Downloads' },
] as const;

/** `configHome` holds user-dirs.dirs, where the desktop notes what these folders are called in the user's language. */
export async function guestPlaces(configHome: string, homeFolder = homedir()): Promise<GuestPlace[]> {
  const home = normalizePath(homeFolder);
  const text = await readFile(join(configHome, 'user-dirs.dirs'), 'utf8').catch(() => '');
  const places: GuestPlace[] = [{ kind: 'home', label: 'Home', path: home }];
  for (const { kind, variable, usual } of USER_FOLDERS) {
    const quoted = new RegExp(`^${variable}="(.*)"`, 'm').exec(text)?.[1] ?? `$HOME/${usual}`;
    const path = normalizePath(quoted.replaceAll(/\\(.)|^\$HOME/g, (_, escaped?: string) => escaped ?? home));
    // A folder that the user has turned off points at home.
    const isFolder = path !== home && (await stat(path).catch(() => undefined))?.isDirectory();
    if (isFolder) places.push({ kind, label: baseName(path), path });
  }
  return [...places, { kind: 'root', label: 'File System', path: '/' }];
}
