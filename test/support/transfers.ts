// For the window's tests of transfers: a host whose faults the test controls, and the parts of the page that report.
import { join } from 'node:path';
import type { Locator } from '@playwright/test';
import { EmbeddedHost } from '../../electron/host/embedded-host';
import type { ShareSpec } from '../../electron/host/share-spec';
import { serve, type HostServer } from '../../electron/host/socket-server';
import { test as base, type Gangway, type LaunchOptions } from './window';

export const drawerOf = ({ page }: Gangway): Locator => page.getByRole('region', { name: 'Transfers' });

export const button = (within: Locator, name: string): Locator => within.getByRole('button', { name, exact: true });

/** In a passing message or in the drawer, whichever the job's speed has led to. */
export const report = ({ page }: Gangway, title: string): Locator => page.getByText(title, { exact: true }).first();

export const stagingFolder = ({ env }: Gangway): string => join(env.XDG_CACHE_HOME, 'gangway/staging');

type LaunchOnHost = (options: LaunchOptions, share?: Partial<ShareSpec>) => Promise<{ g: Gangway; host: EmbeddedHost }>;

export const test = base.extend<{ servers: HostServer[]; launchOnHost: LaunchOnHost }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async servers({}, use) {
    const servers: HostServer[] = [];
    await use(servers);
    for (const server of servers) await server.close();
  },
  // Named first, the servers outlive the window.
  async launchOnHost({ servers, launch }, use) {
    const hosts: EmbeddedHost[] = [];
    await use(async (options, share = {}) => {
      const socketOf = ({ root }: Gangway) => join(root, 'host.sock');
      const g = await launch({
        ...options,
        args: (gangway) => ['--host', `unix:${socketOf(gangway)}`],
        async prepare(gangway) {
          await options.prepare?.(gangway);
          hosts.unshift(new EmbeddedHost([{ name: 'share', directory: gangway.shareFolder, ...share }]));
          servers.push(await serve(hosts[0], socketOf(gangway)));
        },
      });
      return { g, host: hosts[0] };
    });
    for (const host of hosts) host.clearCallFaults();
  },
});
