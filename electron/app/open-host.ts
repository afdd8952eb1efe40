import { join } from 'node:path';
import type { AppFolders } from '../base/xdg';
import type { Transport } from '../hgcm/transport';
import { isDemo, type HostChoice } from './host-choice';

/** Loads only the transport that is asked for. */
export async function openHost(host: HostChoice, folders: AppFolders): Promise<Transport> {
  switch (host.kind) {
    case 'device':
      return (await import('../hgcm/device')).openDevice(host.path);
    case 'unix':
      return (await import('../hgcm/socket')).openSocket(host.path);
    case 'embedded': {
      const { EmbeddedHost } = await import('../host/embedded-host');
      const { ensureDemoShare } = await import('../host/demo/demo-share');
      return new EmbeddedHost(
        isDemo(host) ? [await ensureDemoShare(join(folders.data, 'demo'))] : host.shares,
      ).attach();
    }
  }
}
