// Real watchers on a mount.
import fs from 'node:fs';
import { expect } from 'vitest';
import { SOON, type mountPlace } from './fuse';

const CHANGES = 'create,delete,modify,close_write,attrib,move,delete_self,move_self';

/** `inotifywait` with the given operands, which count from the mount's root. */
export async function inotifywait({ start }: Pick<ReturnType<typeof mountPlace>, 'start'>, operands = '-r .') {
  const watcher = start(`cd $M; exec inotifywait -m -e ${CHANGES} --format '%e %w%f' ${operands}`);
  let output = '';
  watcher.child.stdout.on('data', (chunk) => (output += chunk));
  await watcher.said('Watches established');
  const lines = () => output.replaceAll(' ./', ' ').replaceAll(',CLOSE', '').split('\n').slice(0, -1);
  let taken = 0;

  /** Waits for these events, and gives all that have come since the last time. */
  async function until(...events: string[]): Promise<string[]> {
    await expect.poll(() => lines().slice(taken), SOON).toEqual(expect.arrayContaining(events));
    return lines().slice(taken, (taken = lines().length));
  }
  /** These come next, in this order. */
  const hears = async (...events: string[]) => expect(await until(...events)).toEqual(events);
  return { ...watcher, until, hears };
}

export function replayersOf(pid: number): number[] {
  const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return children.map(Number).filter((child) => commandOf(child).includes('replayer.cjs'));
}

/** Empty once the process has ended. */
export function commandOf(pid: number): string {
  try {
    return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    return '';
  }
}
