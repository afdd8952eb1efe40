import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { plainFormat } from '../../../electron/documents/text/encodings';
import { saveText } from '../../../electron/documents/text/text-file';
import { UnfinishedSaves } from '../../../electron/documents/saving/unfinished-saves';
import { STATUS } from '../../../electron/shfl/status';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { mountShare } from '../../support/engine';
import { temporaryFolder, type Tree } from '../../support/host';

async function start(state: Tree = {}) {
  const share = await mountShare();
  const resolver =
    ({ mount }) =>
    async ({ path }) => ({ volume: new ShareVolume(mount), path });
  const resolve = resolver(share);
  const [record, onNotice] = [join(temporaryFolder(state), 'state/saves.json'), vi.fn()];
  const saves = new UnfinishedSaves(record, resolve, onNotice);
  const restart = async () => new UnfinishedSaves(record, resolver(await mountShare({ share: share.spec })), onNotice);
  const save = async (path: string) =>
    saveText(await resolve({ path }), { text: 'text', format: plainFormat('utf-8') }, undefined, saves);
  return { ...share, saves, save, restart, onNotice, names: () => fs.readdirSync(share.directory) };
}

const TEMPORARY = expect.stringMatching(/^\.gw-/);

test('the next start removes the temporary file of a save that was cut short, and the running one does not', async () => {
  const { host, saves, save, restart, names } = await start();
  const held = host.holdCall('FLUSH', 'after');
  const saving = save('/a').catch(() => undefined);
  await held.reached;
  await saves.clearAway();
  expect(names()).toEqual([TEMPORARY]);
  await (await restart()).clearAway();
  expect(names()).toEqual([]);
  held.release();
  await saving;
});

test('one that cannot be removed at once goes with the next save', async () => {
  const { host, save, names } = await start();
  host.failCall({ name: ['FLUSH', 'REMOVE', 'CLOSE_AND_REMOVE'], times: Infinity }, STATUS.ACCESS_DENIED);
  await expect(save('/a')).rejects.toMatchObject({ code: 'EPERM' });
  expect(names()).toEqual([TEMPORARY]);
  host.clearCallFaults();
  await save('/b');
  expect(names()).toEqual(['b']);
});

test('a record that cannot be written is reported, and the save goes on', async () => {
  const { save, names, onNotice } = await start({ state: 'a file in the way' });
  expect(await save('/a')).toMatchObject({ kind: 'saved' });
  expect([names(), onNotice.mock.calls.length > 0]).toEqual([['a'], true]);
});

test("a record that names one of the user's own files removes nothing", async () => {
  const record = JSON.stringify({ version: 1, temporaryFiles: [{ share: 'share', path: '/mine' }] });
  const { saves, onDisk, names } = await start({ 'state/saves.json': record });
  fs.writeFileSync(onDisk('mine'), '');
  await saves.clearAway();
  expect(names()).toEqual(['mine']);
});
