// Where the desktop keeps its databases and programs. The user's own folder comes first.
import { readFile, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { appFolders } from '../../base/xdg';

const searchPath = (ours: string, list: string | undefined, fallback: string): string[] => [
  ...new Set([dirname(ours), ...(list || fallback).split(':')].filter((folder) => isAbsolute(folder))),
];

export const dataFolders = (env: NodeJS.ProcessEnv, name: string): string[] =>
  searchPath(appFolders(env).data, env.XDG_DATA_DIRS, '/usr/local/share:/usr/share').map((one) => join(one, name));

export const configFolders = (env: NodeJS.ProcessEnv): string[] =>
  searchPath(appFolders(env).config, env.XDG_CONFIG_DIRS, '/etc/xdg');

export const currentDesktops = (env: NodeJS.ProcessEnv): string[] =>
  env.XDG_CURRENT_DESKTOP?.split(':').filter(Boolean) ?? [];

/** A file that cannot be read is empty, as it is for the desktop. */
export const textOrNothing = (path: string, encoding: BufferEncoding = 'utf8'): Promise<string> =>
  readFile(path, encoding).catch(() => '');

export async function isInstalled(program: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  const folders = isAbsolute(program) ? ['/'] : (env.PATH ?? '/usr/bin:/bin').split(':');
  for (const folder of folders) {
    const found = await stat(join('/', folder, program)).catch(() => undefined);
    if (found?.isFile() && found.mode & 0o111) return true;
  }
  return false;
}
