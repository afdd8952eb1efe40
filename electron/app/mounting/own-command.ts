// How this Gangway's command line is started by something other than its user.
import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isWithin } from '../../base/paths';

const O_CLOEXEC = 0o2000000;
const BASH = '/bin/bash';

/** Words that stay good after this process has ended. `bundle` is the command line's script beside this one. */
export function ownCommand(bundle: string, executable = process.execPath, env = process.env): string[] {
  // An AppImage's files go when it ends. A terminal inside another AppImage has that one's variables.
  if (env.APPIMAGE && env.APPDIR && isWithin(env.APPDIR, executable)) return [env.APPIMAGE];
  if (basename(executable) === 'gangway-runtime') return [join(dirname(executable), 'gangway')];
  return ['/usr/bin/env', 'ELECTRON_RUN_AS_NODE=1', executable, bundle];
}

function isInherited(fd: number): boolean {
  try {
    const flags = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${fd}`, 'latin1'))?.[1];
    return flags !== undefined && (parseInt(flags, 8) & O_CLOEXEC) === 0;
  } catch {
    return false;
  }
}

/**
 * Starts a process that outlives this one and keeps nothing of it. Chromium leaves descriptors open across an exec,
 * such as its single-instance socket, and a shell closes them.
 */
export function startDetached(words: string[]): ChildProcess {
  const inherited = readdirSync('/proc/self/fd')
    .map(Number)
    .filter((fd) => fd > 2 && isInherited(fd));
  const script = `exec "$@" ${inherited.map((fd) => `${fd}<&-`).join(' ')}`;
  // Only bash takes numbers above 9, and it reads no file of the user's with -p.
  const [program = '', ...args] = existsSync(BASH) ? [BASH, '-pc', script, 'gangway', ...words] : words;
  const child = spawn(program, args, { cwd: '/', detached: true, stdio: 'ignore' });
  child.unref();
  return child;
}
