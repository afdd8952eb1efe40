import { expect, test } from 'vitest';
import { SERVICE_NAME } from '../../electron/shfl/protocol';
import { commandLine } from '../support/cli';
import { serveHost, startHost } from '../support/host';

test('with 66 clients connected, commands give the cause and a remedy, and the remedy works', async () => {
  const { host } = startHost({ tree: { file: '' } });
  const others = host.attach();
  for (let count = 0; count < 66; count++) await others.connect(SERVICE_NAME);
  const gangway = await commandLine({ globals: ['--host', `unix:${await serveHost(host)}`] });
  for (const words of [['doctor'], ['ls', 'share:/'], ['cp', 'share:/file', '.']]) {
    const { status, stdout, stderr } = await gangway.run(...words);
    expect(status).toBe(1);
    expect(stdout + stderr).toMatch(/at most 66 clients.*close\s+or\s+unmount/s);
    expect(stdout + stderr).not.toMatch(/-2908|gangway doctor/);
  }
  expect((await gangway.run('shares')).stderr).toContain('at most 66 clients');
  await others.disconnect(1);
  expect(await gangway.ok('ls', 'share:/')).toBe('file\n');
});
