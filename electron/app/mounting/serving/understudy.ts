// Starts this process again if it dies without notice. With no window open, nothing else would before the next login.
import { spawn } from 'node:child_process';
import { systemClock } from '../../../base/clock';

const REVIVED = 'GANGWAY_REVIVED';
/** One that crashes again so soon is left dead. */
const PROBATION_MS = 10_000;
/** The pipe ends with this process, however that ends. */
const SCRIPT = 'last=; while read -r word; do last=$word; done; [ "$last" = revive ] && exec "$@"';

/** `words` start the same command. Gives the function that sends the understudy away, for an orderly end. */
export function keepUnderstudy(words: string[]): () => void {
  const env = { ...process.env, [REVIVED]: '1' };
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'gangway-understudy', ...words], {
    env,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // The mounts work without it.
  for (const emitter of [shell, shell.stdin]) emitter.on('error', () => undefined);
  const arm = () => void shell.stdin.write('revive\n');
  const cancel = process.env[REVIVED] ? systemClock.after(PROBATION_MS, arm) : arm();
  return () => {
    cancel?.();
    shell.stdin.end('leave\n');
  };
}
