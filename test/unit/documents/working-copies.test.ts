import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WorkingCopies } from '../../../electron/documents/working-copies/working-copies';
import { STATUS } from '../../../electron/shfl/status';
import { Folder } from '../../../electron/volumes/folder';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { ManualClock, mountShare, type MountSetup } from '../../support/engine';
import { readTree, temporaryFolder, writeTree } from '../../support/host';

const LOOK_INTERVAL_MS = 500;
const KEPT_FOR_MS = 7 * 24 * 60 * 60 * 1000;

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
  const [path] = await copies.open([location]);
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
  expect([folder, dirname(path)].map((entry) => fs.statSync(entry).mode & 0o777)).toEqual([0o700, 0o700]);
  expect(await callsDuring(() => copies.flush())).toEqual({});
});

test('the copy of a read-only file is read-only', async () => {
  expect(fs.statSync((await opened({ share: { readOnly: true } })).path).mode & 0o222).toBe(0);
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
  await copies.named(id).withFile('a b.odt', (file) => file.send(seen));
  expect(onHost()).toEqual({ 'a b.odt': 'theirs again' });
  await copies.named(id).withFile('a b.odt', (file) => file.send(copies.list()[0].state));
  expect([states(copies), onHost()]).toEqual([['sent'], { 'a b.odt': 'mine' }]);
});

test('after keeping both, later saves go to the new file', async () => {
  const { copies, id, path, onHost } = await inConflict();
  await copies.named(id).withFile('a b.odt', (file) => file.sendAs({ ...location, path: '/both.odt' }));
  fs.writeFileSync(path, 'mine again');
  await copies.flush();
  expect(onHost()).toEqual({ 'a b.odt': 'theirs', 'both.odt': 'mine again' });
});

test('work that was not sent is handed over again, and removed only when the user insists', async () => {
  const { copies, id, path } = await inConflict();
  expect(await copies.open([location])).toEqual([path]);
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
  expect(await copies.open([location])).toEqual([path]);
  fs.writeFileSync(onDisk('a b.odt'), 'theirs');
  expect(fs.readFileSync((await copies.open([location]))[0], 'utf8')).toBe('theirs');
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
  ['edited', 'removed', true],
  ['edited', 'overwritten', true],
  ['edited', 'left', false],
  ['only read', 'removed', true],
  ['only read', 'overwritten', false],
])('after a week, a copy that was %s, of a file that the host has %s, is kept: %s', async (use, fate, isKept) => {
  const { copies, path, start, onDisk } = await opened();
  if (use === 'edited') fs.writeFileSync(path, 'my work');
  await copies.close();
  if (fate === 'removed') fs.rmSync(onDisk('a b.odt'));
  if (fate === 'overwritten') fs.writeFileSync(onDisk('a b.odt'), 'theirs');
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + KEPT_FOR_MS + 1);
  onTestFinished(() => later.mockRestore());
  await start();
  expect(fs.existsSync(path)).toBe(isKept);
});

test('a send that failed after its rename is not forgotten at the next start', async () => {
  const { copies, path, start, host, onHost } = await opened();
  fs.writeFileSync(path, 'new');
  host.failCall({ name: 'FLUSH', nth: 2 }, STATUS.DEV_IO_ERROR);
  await copies.close();
  fs.writeFileSync(path, 'old');
  const next = await start();
  await next.flush();
  expect([states(next), onHost()]).toEqual([['conflict'], { 'a b.odt': 'new' }]);
});

test.each([
  ['a b.pdf', false],
  ['.env', false],
  ['.a b.odt.swp', false],
  ['other~', false],
  ['../above', false],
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
  await expect(copies.open([location], { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ECANCELED' });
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

test('a save in place that keeps the size and puts the mtime back is sent', async () => {
  const { copies, path, onHost } = await opened();
  for (const text of ['one', 'two']) {
    fs.writeFileSync(path, text);
    fs.utimesSync(path, 1000, 1000);
    await copies.flush();
    expect([states(copies), onHost()]).toEqual([['sent'], { 'a b.odt': text }]);
  }
});

test('going back to the old text after a send that failed late is not shown as sent', async () => {
  const { copies, path, host, onHost } = await opened();
  host.failCall({ name: 'FLUSH', nth: 2 }, STATUS.ACCESS_DENIED);
  for (const text of ['newer', 'old']) {
    fs.writeFileSync(path, text);
    await copies.flush();
  }
  expect([states(copies), onHost()]).toEqual([['conflict'], { 'a b.odt': 'newer' }]);
});

/** Runs `meddle` after the nth call on the guest's disk that `work` makes. False if it makes fewer. */
async function meddlingAfter(nth: number, meddle: () => void, work: () => Promise<unknown>): Promise<boolean> {
  let calls = 0;
  const spy = (prototype, method: string) => {
    const real = prototype[method];
    return vi.spyOn(prototype, method).mockImplementation(function (this: unknown, ...args) {
      return real.apply(this, args).finally(() => ++calls === nth && meddle());
    });
  };
  const spies = [
    ...['stat', 'lstat', 'enter'].map((method) => spy(LocalVolume.prototype, method)),
    ...['look', 'enter', 'remove'].map((method) => spy(Folder.prototype, method)),
  ];
  await work().finally(() => spies.forEach((each) => each.mockRestore()));
  return calls >= nth;
}

test.each(['a b.odt', 'beside.pdf'].flatMap((name) => [false, true].map((discard) => ({ name, discard }))))(
  'a save to $name at any step of a removal survives (discard: $discard)',
  { timeout: 60_000 },
  async ({ name, discard }) => {
    let survivors = 0;
    for (let nth = 1, isReached = true; isReached; nth++) {
      const { copies, id, path, start, onHost } = await (discard ? inConflict() : opened());
      if (discard) expect(await copies.remove(id, { discard: false })).toBe(false);
      const saved = join(dirname(path), name);
      let isSaved = false;
      // Once the folder has gone, the program's save fails and it says so.
      const save = () => (isSaved = fs.existsSync(dirname(path))) && fs.writeFileSync(saved, 'late');
      isReached = await meddlingAfter(nth, save, () => copies.remove(id, { discard }));
      if (!isSaved) continue;
      survivors++;
      if (onHost()[name] === 'late') continue;
      expect([fs.readFileSync(saved, 'utf8'), copies.list().length, (await start()).list().length]).toEqual([
        'late',
        1,
        1,
      ]);
    }
    expect(survivors).toBeGreaterThan(0);
  },
);

test('what is saved while the user is being asked is discarded only after they are asked again', async () => {
  const { copies, id, path, folder } = await inConflict();
  fs.mkdirSync(join(dirname(path), 'export'));
  fs.writeFileSync(join(dirname(path), 'export/page.html'), 'page');
  await copies.remove(id, { discard: false });
  fs.writeFileSync(path, 'later');
  expect([await copies.remove(id, { discard: true }), fs.existsSync(path)]).toEqual([false, true]);
  expect([await copies.remove(id, { discard: true }), fs.readdirSync(folder)]).toEqual([true, []]);
});

test('giving up the version that was compared takes neither a later one nor a file beside it', async () => {
  const { copies, id, path } = await inConflict();
  const giveUp = (text: string) =>
    copies.remove(id, { discard: false, givingUp: createHash('sha256').update(text).digest('hex') });
  expect(await giveUp('earlier')).toBe(false);
  fs.writeFileSync(`${path}.pdf`, 'exported');
  expect(await giveUp('mine')).toBe(false);
  fs.rmSync(`${path}.pdf`);
  expect(await giveUp('mine')).toBe(true);
});

test('a backup is kept while it is all there is, and goes with the copy even as a hard link', async () => {
  const { copies, id, path } = await opened();
  fs.renameSync(path, `${path}~`);
  expect(await copies.remove(id, { discard: false })).toBe(false);
  fs.linkSync(`${path}~`, path);
  expect(await copies.remove(id, { discard: false })).toBe(true);
});

test('the next start clears away a copy that was never finished, but no file that has lost its record', async () => {
  const { copies, id, folder, start } = await opened();
  await copies.remove(id, { discard: false });
  writeTree(folder, { 'copy-cut/file/.gw-0123456789-0': 'half', 'copy-lost/file/a': 'work' });
  await start();
  expect([fs.readdirSync(folder), readTree(join(folder, 'copy-lost/file'))]).toEqual([['copy-lost'], { a: 'work' }]);
});

test('sends and removes a copy as the first release left it on the disk', async () => {
  const { copies, id, folder, start, onHost } = await opened();
  await copies.remove(id, { discard: false });
  const base = 'cba06b5736faf67e54b07b561eae94395e774c517a7d910a54369e1263ccfbd4';
  writeTree(join(folder, 'copy-02ADYO'), {
    '.lock': '',
    'record.json': JSON.stringify({ version: 1, location, name: 'a b.odt', base, usedAtMs: 1 }),
    'file/a b.odt': 'unsent',
  });
  expect(await (await start()).remove('copy-02ADYO', { discard: false })).toBe(true);
  expect([onHost(), fs.readdirSync(folder)]).toEqual([{ 'a b.odt': 'unsent' }, []]);
});

test('a name that is too long for the guest is cut for the copy, and keeps its extension', async () => {
  const name = `${'語'.repeat(200)}.odt`;
  const { copies } = await opened({ windows: true, tree: { 'a b.odt': '', [name]: 'text' } });
  const [path] = await copies.open([{ share: 'share', path: `/${name}` }]);
  expect([basename(path), fs.readFileSync(path, 'utf8')]).toEqual([`${'語'.repeat(83)}.odt`, 'text']);
});
