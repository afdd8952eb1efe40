// Starts a process that outlives this one and keeps nothing of it.
import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';

/** Only bash closes descriptors above 9, and with -p it reads no file of the user's. */
const BASH = '/bin/bash';

/**
 * Chromium leaves descriptors open across an exec, such as its single-instance socket. The child finds them itself,
 * since Chromium's threads may open more up to the moment of the fork.
 */
const CLOSE_AND_RUN = `
  for inherited in /proc/self/fd/*; do
    inherited=\${inherited##*/}
    if [ "$inherited" -gt 2 ]; then exec {inherited}<&-; fi
  done
  exec -- "$@"`;

/** It starts in the root folder, so that it keeps no mount busy. */
export function startDetached(words: string[], env = process.env): ChildProcess {
  const [program = '', ...args] = existsSync(BASH) ? [BASH, '-pc', CLOSE_AND_RUN, 'gangway', ...words] : words;
  const child = spawn(program, args, { cwd: '/', env, detached: true, stdio: 'ignore' });
  child.unref();
  return child;
}
