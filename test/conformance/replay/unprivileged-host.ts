// Serves a fresh host for each message. Root is never refused anything, so it gives root up, once its code is loaded.
import { native } from '../../../electron/base/libc';
import { EmbeddedHost } from '../../../electron/host/embedded-host';
import { serve, type HostServer } from '../../../electron/host/server/socket-server';
import type { ReplayHost } from './replay-case';

native();
if (process.getuid!() === 0) {
  const owner = Number(process.argv[2]);
  process.setgroups!([]);
  process.setgid!(owner);
  process.setuid!(owner);
}

let server: HostServer | undefined;
process.on('message', async ({ shares, behaviour, umask, socketPath }: Parameters<ReplayHost['start']>[0]) => {
  await server?.close();
  process.umask(umask);
  server = await serve(new EmbeddedHost(shares, behaviour), socketPath);
  process.send!('listening');
});
process.on('disconnect', () => process.exit());
