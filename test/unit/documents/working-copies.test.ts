import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  KEPT_FOR_MS,
  LOOK_INTERVAL_MS,
  WorkingCopies,
} from '../../../electron/documents/working-copies/working-copies';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { ManualClock, mountShare, type MountSetup } from '../../support/engine';
import { readTree, temporaryFolder } from '../../support/host';

const location = { share: 'share', path: '/a b.odt' };

async function opened(setup: MountSetup = {}) {
  const share = await mountShare({ tree: { 'a b.odt': 'old' }, ...setup });
  const folder = join(temporaryFolder(), 'copies');
  const clock = new ManualClock();
  async function start() {
    const resolve = async ({ path }) => ({ volume: new ShareVolume(share.mount), path });
    const copies = new WorkingCopies(
      folder,
      { resolve, local: new LocalVolume(), onNotice: (notice) => expect.fail(notice.message) },
      clock,
    );
    onTestFinished(() => copies.close());
    await copies.restore();
    return copies;
  }
  const copies = await start();
  const path = await copies.open(location);
  return {
    ...share,
    folder,
    clock,
    start,
    copies,
    path,
    id: copies.list()[0].id,
    onHost: () => readTree(share.directory),
  };
}

const states = (copies: WorkingCopies) => copies.list().map(({ state }) => state.kind);

test('the copy has the name and the bytes of the file, where only the user can reach it', async () => {
  const { path, folder, copies, callsDuring } = await opened();
  expect([basename(path), fs.readFileSync(path, 'utf8')]).toEqual(['a b.odt', 'old']);
  expect([folder, path].map((entry) => fs.statSync(entry).mode & 0o777)).toEqual([0o700, 0o600]);
  expect(await callsDuring(() => copies.flush())).toEqual({});
});

test('the copy of a read-only file is read-only', async () => {
  expect(fs.statSync((await opened({ share: { readOnly: true } })).path).mode & 0o777).toBe(0o400);
});

test('saves go back by themselves, whether made in place or by renaming', async () => {
  const { path, clock, onHost } = await opened({ windows: true });
  const soon = () => expect.poll(() => (clock.advance(LOOK_INTERVAL_MS), onHost()), { timeout: 20_000 });
  fs.writeFileSync(path, 'in place');
  await soon().toEqual({ 'a b.odt': 'in place' });
  fs.writeFileSync(`${path}.new`, 'renamed');
  fs.renameSync(`${path}.new`, path);
  await soon().toEqual({ 'a b.odt': 'renamed' });
});

test('a copy that is missing for a moment deletes nothing', async () => {
  const { path, copies, onHost } = await opened();
  fs.renameSync(path, `${path}~`);
  await copies.flush();
  expect(onHost()).toEqual({ 'a b.odt': 'old' });
  fs.writeFileSync(path, 'new');
  await copies.flush();
  expect(onHost()).toEqual({ 'a b.odt': 'new' });
});

async function inConflict() {
  const setup = await opened();
  fs.writeFileSync(setup.onDisk('a b.odt'), 'theirs');
  fs.writeFileSync(setup.path, 'mine');
  await setup.copies.flush();
  expect([states(setup.copies), setup.onHost()]).toEqual([['conflict'], { 'a b.odt': 'theirs' }]);
  return setup;
}

test('a conflict is overwritten only while the host still has what the user saw', async () => {
  const { copies, id, onDisk, onHost } = await inConflict();
  const seen = copies.list()[0].state;
  fs.writeFileSync(onDisk('a b.odt'), 'theirs again');
  await copies.named(id).send(seen);
  expect(onHost()).toEqual({ 'a b.odt': 'theirs again' });
  await copies.named(id).send(copies.list()[0].state);
  expect([states(copies), onHost()]).toEqual([['sent'], { 'a b.odt': 'mine' }]);
});

test('after keeping both, later saves go to the new file', async () => {
  const { copies, id, path, onHost } = await inConflict();
  await copies.named(id).sendAs({ ...location, path: '/both.odt' });
  fs.writeFileSync(path, 'mine again');
  await copies.flush();
  expect(onHost()).toEqual({ 'a b.odt': 'theirs', 'both.odt': 'mine again' });
});

test('work that was not sent is handed over again, and removed only when the user insists', async () => {
  const { copies, id, path } = await inConflict();
  expect(await copies.open(location)).toBe(path);
  expect([await copies.remove(id, { discard: false }), fs.existsSync(path)]).toEqual([false, true]);
  expect([await copies.remove(id, { discard: true }), fs.existsSync(dirname(path))]).toEqual([true, false]);
});

test('a save that fails is kept, and goes through at the next start', async () => {
  const { copies, path, host, start, onHost } = await opened();
  host.behaviour.freeBytes = 0;
  fs.writeFileSync(path, 'a longer text');
  await copies.close();
  expect(copies.list()).toMatchObject([{ state: { kind: 'failed', problem: { code: 'ENOSPC' } } }]);
  expect(onHost()).toEqual({ 'a b.odt': 'old' });
  host.behaviour.freeBytes = Infinity;
  await (await start()).flush();
  expect(onHost()).toEqual({ 'a b.odt': 'a longer text' });
});

test('a stale copy is not reused, and cannot overwrite what came after it', async () => {
  const { copies, path, onDisk, onHost } = await opened();
  expect(await copies.open(location)).toBe(path);
  fs.writeFileSync(onDisk('a b.odt'), 'theirs');
  expect(fs.readFileSync(await copies.open(location), 'utf8')).toBe('theirs');
  fs.writeFileSync(path, 'from the old window');
  await copies.flush();
  expect([states(copies), onHost()]).toEqual([['conflict', 'sent'], { 'a b.odt': 'theirs' }]);
});

test.each([
  ['old', false],
  ['not sent', true],
])('after a week, a copy that holds %j is kept: %s', async (text, isKept) => {
  const { copies, path, start } = await opened();
  await copies.close();
  fs.writeFileSync(path, text);
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + KEPT_FOR_MS + 1);
  onTestFinished(() => later.mockRestore());
  await start();
  expect(fs.existsSync(path)).toBe(isKept);
});

test.each([
  ['a b.pdf', false],
  ['a b.odt~', true],
  ['.~lock.a b.odt#', true],
])('with %j beside it, a copy may be removed unasked: %s', async (name, isRemoved) => {
  const { copies, id, path } = await opened();
  fs.writeFileSync(join(dirname(path), name), 'exported');
  expect([await copies.remove(id, { discard: false }), fs.existsSync(path)]).toEqual([isRemoved, !isRemoved]);
});

test('a copy that is cancelled leaves nothing', async () => {
  const { copies, id, folder } = await opened();
  await copies.remove(id, { discard: false });
  await expect(copies.open(location, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ECANCELED' });
  expect([copies.list(), fs.readdirSync(folder)]).toEqual([[], []]);
});

test('takes up a record of version 1', async () => {
  const { copies, path, start, onHost } = await opened();
  await copies.close();
  const base = 'cba06b5736faf67e54b07b561eae94395e774c517a7d910a54369e1263ccfbd4';
  fs.writeFileSync(
    join(path, '../../record.json'),
    JSON.stringify({ version: 1, location, name: 'a b.odt', base, usedAtMs: 1 }),
  );
  fs.writeFileSync(path, 'saved while Gangway was not running');
  await (await start()).flush();
  expect(onHost()).toEqual({ 'a b.odt': 'saved while Gangway was not running' });
});
