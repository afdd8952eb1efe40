import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { exactVariable } from './exact-paths';

/** Gangway's own folders. None is created here. */
export interface AppFolders {
  /** What the user chose: settings, bookmarks. */
  config: string;
  /** What the user would miss: the demo share. */
  data: string;
  /** What outlives a run: layout, drafts, the transfer journal, the log. */
  state: string;
  cache: string;
  /** What ends with the login. */
  runtime: string;
}

/** The specification says to ignore a relative path. */
function folderIn(env: NodeJS.ProcessEnv, variable: string): string | undefined {
  const path = env[variable] ?? '';
  return isAbsolute(path) ? exactVariable(variable, path) : undefined;
}

/** Throws if its path is not UTF-8. */
export const homeFolder = (env: NodeJS.ProcessEnv = process.env): string =>
  folderIn(env, 'HOME') ?? exactVariable('HOME', homedir());

/** Throws if the path of one is not UTF-8: the settings in it would be missed. */
export function appFolders(env: NodeJS.ProcessEnv = process.env): AppFolders {
  const under = (variable: string, fallback: string) =>
    join(folderIn(env, variable) ?? join(homeFolder(env), fallback), 'gangway');
  const cache = under('XDG_CACHE_HOME', '.cache');
  const runtime = folderIn(env, 'XDG_RUNTIME_DIR');
  return {
    config: under('XDG_CONFIG_HOME', '.config'),
    data: under('XDG_DATA_HOME', '.local/share'),
    state: under('XDG_STATE_HOME', '.local/state'),
    cache,
    runtime: runtime ? join(runtime, 'gangway') : join(cache, 'run'),
  };
}
