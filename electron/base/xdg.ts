import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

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

export function appFolders(env: NodeJS.ProcessEnv = process.env): AppFolders {
  // The specification says to ignore a relative path.
  const absolute = (variable: string) => (isAbsolute(env[variable] ?? '') ? env[variable] : undefined);
  const under = (variable: string, fallback: string) =>
    join(absolute(variable) ?? join(absolute('HOME') ?? homedir(), fallback), 'gangway');
  const cache = under('XDG_CACHE_HOME', '.cache');
  const runtime = absolute('XDG_RUNTIME_DIR');
  return {
    config: under('XDG_CONFIG_HOME', '.config'),
    data: under('XDG_DATA_HOME', '.local/share'),
    state: under('XDG_STATE_HOME', '.local/state'),
    cache,
    runtime: runtime ? join(runtime, 'gangway') : join(cache, 'run'),
  };
}
