// How this Gangway's command line is started by something other than its user.
import { basename, dirname, join } from 'node:path';
import { isWithin } from '../../base/paths';

/** Words that stay good after this process has ended. `bundle` is the command line's script beside this one. */
export function ownCommand(bundle: string, executable = process.execPath, env = process.env): string[] {
  // An AppImage's files go when it ends. A terminal inside another AppImage has that one's variables.
  if (env.APPIMAGE && env.APPDIR && isWithin(env.APPDIR, executable)) return [env.APPIMAGE];
  if (basename(executable) === 'gangway-runtime') return [join(dirname(executable), 'gangway')];
  return ['/usr/bin/env', 'ELECTRON_RUN_AS_NODE=1', executable, bundle];
}
