// The built command line on Linux's real vboxguest, with a host that is slow or loses an answer.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { EmbeddedHost } from '../../electron/host/embedded-host';
import { ManualClock } from '../support/engine';
import { readTree, removeTree, writeTree } from '../support/host-folders';
import { bootGuest, type Guest } from './rig/guest';

const PATIENCE = { timeout: 200_000, interval: 100 };

let directory: string, host: EmbeddedHost, guest: Guest;
/** VirtualBox disconnects a client on the thread that serves calls, so that too waits behind a slow one. */
let hostThreadFree = Promise.resolve();

beforeAll(async () => {
  directory = fs.mkdtempSync(join(tmpdir(), 'gangway-'));
  host = new EmbeddedHost([{ name: 'share', directory }]);
  // Like VirtualBox's, the device must never give up on an answer, so its clock stands still.
  const transport = host.attach(new ManualClock());
  const disconnect = transport.disconnect.bind(transport);
  transport.disconnect = (clientId) => hostThreadFree.then(() => disconnect(clientId));
  guest = await bootGuest(transport);
  await guest.run('chmod 666 /dev/vboxuser', { root: true });
});

afterAll(async () => {
  await guest?.stop();
  removeTree(directory);
});

const start = (command: string) =>
  guest.run(`rm -f status
    (set +e; ${command} >output 2>&1 & echo $! >pid; wait $!; echo $? >ending; mv ending status) &`);

/** The exit status of what was started, or nothing if it is still running after a minute. */
const statusOfStarted = async () =>
  (await guest.run('for _ in $(seq 300); do [ -e status ] || sleep 0.2; done; cat status || true')).trim();

test('a copy whose WRITE is never answered finishes unaided', async () => {
  const lost = host.swallowAnswer('WRITE');
  await start('echo content >small; gangway cp small share:/arrived');
  await lost.reached;
  expect(await statusOfStarted()).toBe('0');
  expect(readTree(directory)).toEqual({ arrived: 'content\n' });
});

test('a slow WRITE is waited for, and not sent again', async () => {
  host.resetStatistics();
  const slow = host.holdCall('WRITE');
  await start('echo content >small; gangway cp small share:/slow');
  // The third probe goes out well after a lost answer would have been given up.
  await vi.waitFor(() => expect(host.statistics().calls.UNKNOWN).toBeGreaterThanOrEqual(3), PATIENCE);
  slow.release();
  expect([await statusOfStarted(), host.statistics().calls.WRITE]).toEqual(['0', 1]);
});

test.each([
  ['WRITE', 'echo content >small; gangway cp small share:/held'],
  ['CREATE_LOOKUP', 'gangway stat share:/held'],
] as const)('SIGTERM ends a command while the host still holds its %s', async (name, command) => {
  const held = host.holdCall(name);
  hostThreadFree = new Promise((resolve) => onTestFinished(() => (held.release(), resolve())));
  await start(command);
  await held.reached;
  await guest.run('kill -TERM $(cat pid)');
  expect(await statusOfStarted()).toBe('143');
});

test("the guest's disk is written while the host holds five calls", async () => {
  const names = Array.from({ length: 12 }, (_, index) => `file${index}`);
  writeTree(join(directory, 'many'), Object.fromEntries(names.map((name) => [name, name])));
  const held = host.holdCall({ name: 'READ', times: Infinity, path: /file[0-4]$/ });
  onTestFinished(() => held.release());
  await start('gangway cp -r share:/many many');
  await vi.waitFor(() => expect(held.hits).toBe(5), PATIENCE);
  const arrived = async () => (await guest.run('cat many/file[5-9] many/file1? 2>/dev/null || true')).match(/file/g);
  await vi.waitFor(async () => expect(await arrived()).toHaveLength(7), { ...PATIENCE, timeout: 60_000 });
  held.release();
  expect(await statusOfStarted()).toBe('0');
});
