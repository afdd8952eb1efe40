// The last close of the device disconnects its clients. That queues behind whatever the host is doing, and not even
// SIGKILL ends the wait. So once the host has been slow, a child holds the descriptor too, and waits in our place.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';

/** Its input ends however this process does. The pause lets a dying process close its other descriptors first. */
const KEEPER_SCRIPT = 'read -r _; sleep 1';

/** Returns the function to call once our own descriptor is closed. Without a child, the close is only slower. */
export function leaveLastCloseToChild(fd: number): () => void {
  try {
    const keeper = spawn('/bin/sh', ['-c', KEEPER_SCRIPT], {
      stdio: ['pipe', 'ignore', 'ignore', fd],
      detached: true,
      cwd: '/',
    });
    keeper.on('error', () => undefined).unref();
    (keeper.stdin as Socket | null)?.unref();
    return () => keeper.stdin?.destroy();
  } catch {
    return () => undefined;
  }
}
