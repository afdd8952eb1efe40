import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { explain, sentence } from '../../../electron/base/explain';
import { revisionAfter } from '../../../electron/documents/contents';
import { plainFormat } from '../../../electron/documents/text/encodings';
import { openText, previewText, saveText } from '../../../electron/documents/text/text-file';
import { STATUS } from '../../../electron/shfl/status';
import { Folder } from '../../../electron/volumes/folder';
import { StagedFile } from '../../../electron/volumes/staged-file';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { mountShare, type MountSetup } from '../../support/engine';
import { readTree, temporaryFolder, type Tree } from '../../support/host';

const MAX_EDITOR_BYTES = 16 << 20;
const PREVIEW_BYTES = 256 << 10;

async function onShare(tree: Tree, setup: MountSetup = {}) {
  const share = await mountShare({ tree, ...setup });
  return { ...share, at: (name: string) => ({ volume: new ShareVolume(share.mount), path: `/${name}` }) };
}

async function onGuest(tree: Tree) {
  const directory = temporaryFolder(tree);
  const onDisk = (name: string) => join(directory, name);
  return { directory, onDisk, at: (name: string) => ({ volume: new LocalVolume(), path: onDisk(name) }) };
}

/** Opens now, and gives a function that saves later. */
async function editing(place) {
  const { format, fingerprint } = await openText(place);
  return (text: string) => saveText(place, { text, format }, fingerprint);
}

const wordsOf = (work: Promise<unknown>) => work.then(JSON.stringify, (error) => sentence(explain(error)));

describe.each([
  ['a Linux host', onShare],
  ['a Windows host', (tree: Tree) => onShare(tree, { windows: true })],
  ['a share that caches for long', (tree: Tree) => onShare(tree, { options: 'ttl=60000' })],
  ["the guest's disk", onGuest],
])('on %s', (_, start) => {
  test('saves again and again, and leaves nothing else behind', async () => {
    const { at, directory } = await start({ 'a.txt': '\ufeffone\r\ntwo\n' });
    const opened = await openText(at('a.txt'));
    let { fingerprint } = opened;
    for (const text of ['', 'x'.repeat(3 << 20), `${opened.text}three`]) {
      const outcome = await saveText(at('a.txt'), { text, format: opened.format }, fingerprint);
      if (outcome.kind !== 'saved') expect.fail(outcome.kind);
      fingerprint = outcome.fingerprint;
    }
    expect(readTree(directory)).toEqual({ 'a.txt': '\ufeffone\r\ntwo\nthree' });
  });

  test('sees a change that kept the size and the time, and overwrites only what was seen', async () => {
    const { at, directory, onDisk } = await start({ 'a.txt': 'one' });
    fs.utimesSync(onDisk('a.txt'), 1000, 1000);
    const save = await editing(at('a.txt'));
    fs.writeFileSync(onDisk('a.txt'), 'two');
    fs.utimesSync(onDisk('a.txt'), 1000, 1000);
    const found = (await openText(at('a.txt'))).fingerprint;
    expect(await save('mine')).toEqual({ kind: 'conflict', found });
    expect(readTree(directory)).toEqual({ 'a.txt': 'two' });
    await saveText(at('a.txt'), { text: 'mine', format: plainFormat('utf-8') }, found);
    expect(readTree(directory)).toEqual({ 'a.txt': 'mine' });
  });

  test('a file that was only touched is no conflict, and one that was deleted is', async () => {
    const { at, directory, onDisk } = await start({ touched: 'one', deleted: 'one' });
    const [touched, deleted] = [await editing(at('touched')), await editing(at('deleted'))];
    fs.utimesSync(onDisk('touched'), 5, 5);
    fs.rmSync(onDisk('deleted'));
    expect(await touched('mine')).toMatchObject({ kind: 'saved' });
    expect(await deleted('mine')).toEqual({ kind: 'conflict', found: undefined });
    expect(readTree(directory)).toEqual({ touched: 'mine' });
  });

  test('a new file does not replace one that is there', async () => {
    const { at, directory } = await start({ taken: 'old' });
    const contents = { text: 'new', format: plainFormat('utf-8') };
    expect(await saveText(at('taken'), contents, undefined)).toMatchObject({ kind: 'conflict' });
    expect(await saveText(at('free'), contents, undefined)).toMatchObject({ kind: 'saved' });
    expect(readTree(directory)).toEqual({ taken: 'old', free: 'new' });
  });
});

describe.each([
  ['a share', onShare],
  ['a share that maps modes', (tree: Tree) => onShare(tree, { options: 'fmode=666' })],
  ['a share whose host follows links', (tree: Tree) => onShare(tree, { options: 'follow_symlinks' })],
  ["the guest's disk", onGuest],
])('on %s', (_, start) => {
  const links = { 'b/near': { link: '../a/run.sh' }, far: { link: 'b/near' } };

  test.each([0o751, 0o600, 0o666])('a save keeps the mode %i and the links to the file', async (mode) => {
    const { at, directory, onDisk } = await start({ 'a/run.sh': 'old', ...links });
    fs.chmodSync(onDisk('a/run.sh'), mode);
    await (
      await editing(at('far'))
    )('new');
    expect(readTree(directory)).toEqual({ 'a/run.sh': 'new', ...links });
    expect(fs.statSync(onDisk('a/run.sh')).mode & 0o7777).toBe(mode);
  });
});

test('a link whose file was deleted is kept when the file is saved again', async () => {
  const { at, directory } = await onShare({ link: { link: 'gone' } });
  await saveText(at('link'), { text: 'back', format: plainFormat('utf-8') }, undefined);
  expect(readTree(directory)).toEqual({ link: { link: 'gone' }, gone: 'back' });
});

test('a link that the host follows out of the share is not replaced', async () => {
  const link = { link: join(temporaryFolder({ outside: 'old' }), 'outside') };
  const { at, directory } = await onShare({ link }, { options: 'follow_symlinks' });
  expect(await wordsOf((await editing(at('link')))('new'))).toContain('outside the share');
  expect(readTree(directory)).toEqual({ link });
});

test('on a Windows host, a file that is open in the guest can still be saved', async () => {
  const { at, directory, fs: share } = await onShare({ 'a.txt': 'old' }, { windows: true });
  const reader = await share.open('/a.txt', fs.constants.O_RDONLY);
  await (
    await editing(at('a.txt'))
  )('new');
  await reader.close();
  expect(readTree(directory)).toEqual({ 'a.txt': 'new' });
});

test('on a Windows host, a file that another program holds stays whole, and can be saved once it lets go', async () => {
  const { at, host, directory, onDisk } = await onShare({ 'a.txt': 'old' }, { windows: true });
  const save = await editing(at('a.txt'));
  const letGo = host.holdFile(onDisk('a.txt'));
  expect(await wordsOf(save('new'))).toMatch(/^Could not save share:\/a.txt\. A program .* has it open/);
  expect([readTree(directory), host.statistics().openHandles]).toEqual([{ 'a.txt': 'old' }, 0]);
  letGo();
  await save('new');
  expect(readTree(directory)).toEqual({ 'a.txt': 'new' });
});

test.each([0, 5000])('with %i bytes free on the host, the old file stays whole', async (freeBytes) => {
  const { at, host, directory } = await onShare({ 'a.txt': 'old' });
  const save = await editing(at('a.txt'));
  Object.assign(host.behaviour, { freeBytes, hidesFreeBytes: true });
  expect(await wordsOf(save('x'.repeat(10_000)))).toContain('Could not save share:/a.txt. There is no space left');
  expect([readTree(directory), host.statistics().openHandles]).toEqual([{ 'a.txt': 'old' }, 0]);
});

test('a change on the host while the new file is being written is not overwritten', async () => {
  const { at, host, directory, onDisk } = await onShare({ 'a.txt': 'old' });
  const save = await editing(at('a.txt'));
  const flush = host.holdCall('FLUSH', 'before');
  const saving = save('mine');
  await flush.reached;
  fs.writeFileSync(onDisk('a.txt'), 'theirs');
  flush.release();
  expect(await saving).toMatchObject({ kind: 'conflict' });
  expect(readTree(directory)).toEqual({ 'a.txt': 'theirs' });
});

test('a save that went through unheard is no conflict the second time', async () => {
  const save = await editing((await onShare({ 'a.txt': 'old' })).at('a.txt'));
  expect(await save('new')).toEqual(await save('new'));
});

test('a read-only share says so when opened and when saved', async () => {
  const { at } = await onShare({ 'a.txt': 'old' }, { share: { readOnly: true } });
  expect((await openText(at('a.txt'))).writable).toBe(false);
  expect(await wordsOf((await editing(at('a.txt')))('new'))).toContain('read-only');
});

test('tells of hard links, which a save leaves behind', async () => {
  const { at, onDisk } = await onGuest({ one: 'text' });
  fs.linkSync(onDisk('one'), onDisk('two'));
  expect((await openText(at('one'))).otherNames).toBe(1);
});

test('refuses a binary file, unless told its encoding', async () => {
  const { at } = await onShare({ blob: Buffer.of(0, 0, 0, 0xff) });
  expect(await wordsOf(openText(at('blob')))).toContain('binary data');
  expect((await openText(at('blob'), 'utf-8')).text).toBe('\0\0\0\udcff');
});

test('refuses a file over the limit without reading it through, and previews its beginning', async () => {
  const { at, onDisk, callsDuring } = await onShare({ 'big.log': `x${'é'.repeat(PREVIEW_BYTES)}` });
  fs.truncateSync(onDisk('big.log'), MAX_EDITOR_BYTES + 1);
  const calls = await callsDuring(async () =>
    expect(await wordsOf(openText(at('big.log')))).toContain('limit of 16 MiB'),
  );
  expect(calls.READ).toBe(1);
  expect((await previewText(at('big.log'))).text).toBe(`x${'é'.repeat(PREVIEW_BYTES / 2 - 1)}`);
});

/** Runs `meddle` once, just before the method is next called. */
function before(prototype, method: string, meddle: () => void) {
  const spy = vi.spyOn(prototype, method).mockImplementation(function (this: unknown, ...args) {
    spy.mockRestore();
    meddle();
    return prototype[method].apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
}

const onceWritten = (meddle: () => void) => before(StagedFile.prototype, 'close', meddle);

describe.each([
  ['a share', onShare],
  ["the guest's disk", onGuest],
])('during a save on %s', (_, start) => {
  test('a link that is pointed at another file is a conflict, and neither file changes', async () => {
    const { at, directory, onDisk } = await start({ a: 'one', b: 'two', link: { link: 'a' } });
    const save = await editing(at('link'));
    onceWritten(() => (fs.rmSync(onDisk('link')), fs.symlinkSync('b', onDisk('link'))));
    expect(await save('mine')).toMatchObject({ kind: 'conflict' });
    expect(readTree(directory)).toEqual({ a: 'one', b: 'two', link: { link: 'b' } });
  });

  test('a file that is moved, with a link left in its place, is saved through the link', async () => {
    const { at, directory, onDisk } = await start({ a: 'one' });
    const save = await editing(at('a'));
    onceWritten(() => (fs.renameSync(onDisk('a'), onDisk('b')), fs.symlinkSync('b', onDisk('a'))));
    expect(await save('mine')).toMatchObject({ kind: 'saved' });
    expect(readTree(directory)).toEqual({ a: { link: 'b' }, b: 'mine' });
  });

  test('a folder that is swapped for a link stops it, and nothing behind the link changes', async () => {
    const { at, onDisk } = await start({ 'here/a': 'one', 'other/a': 'one' });
    const save = await editing(at('here/a'));
    onceWritten(() => (fs.renameSync(onDisk('here'), onDisk('moved')), fs.symlinkSync('other', onDisk('here'))));
    expect(await wordsOf(save('mine'))).toContain('The folder has been moved');
    expect([readTree(onDisk('other')), readTree(onDisk('moved')).a]).toEqual([{ a: 'one' }, 'one']);
  });

  test.each([
    ['once the new file is written', onceWritten],
    ['just before the rename', (meddle: () => void) => before(Folder.prototype, 'publish', meddle)],
  ])('a mode that is set %s is kept', async (_, when) => {
    const { at, directory, onDisk } = await start({ a: 'one' });
    const save = await editing(at('a'));
    when(() => fs.chmodSync(onDisk('a'), 0o600));
    expect(await save('mine')).toMatchObject({ kind: 'saved' });
    expect([readTree(directory), fs.statSync(onDisk('a')).mode & 0o777]).toEqual([{ a: 'mine' }, 0o600]);
  });

  test('a private file that appears with the very same bytes stays private', async () => {
    const { at, onDisk } = await start({});
    onceWritten(() => fs.writeFileSync(onDisk('a'), 'same', { mode: 0o600 }));
    await saveText(at('a'), { text: 'same', format: plainFormat('utf-8') }, undefined);
    expect(fs.statSync(onDisk('a')).mode & 0o777).toBe(0o600);
  });
});

test('a flush that fails after the rename says what the file holds, and saving again flushes it', async () => {
  const { at, host, directory, callsDuring } = await onShare({ a: 'old' });
  const save = await editing(at('a'));
  host.failCall({ name: 'FLUSH', nth: 2 }, STATUS.ACCESS_DENIED);
  expect(await wordsOf(save('new'))).toContain('The new contents are in place, but may not outlast a power cut.');
  expect(readTree(directory)).toEqual({ a: 'new' });
  expect(await callsDuring(() => save('new'))).toMatchObject({ FLUSH: 2 });
});

test('the watch reads nothing until the file changes, and sees an edit that put the mtime back', async () => {
  const { at, onDisk, callsDuring } = await onShare({ a: 'one' }, { options: 'ttl=60000' });
  fs.utimesSync(onDisk('a'), 1000, 1000);
  const { version } = await openText(at('a'));
  expect(await callsDuring(() => revisionAfter(at('a'), version))).not.toHaveProperty('READ');
  fs.writeFileSync(onDisk('a'), 'two');
  fs.utimesSync(onDisk('a'), 1000, 1000);
  expect((await revisionAfter(at('a'), version))?.fingerprint).toBe((await openText(at('a'))).fingerprint);
});

test('an edit during a read, with the mtime put back, gives no mix of the two', async () => {
  const { at, host, onDisk } = await onShare({ a: 'a'.repeat(3 << 19) });
  fs.utimesSync(onDisk('a'), 1000, 1000);
  const read = host.holdCall('READ', 'after');
  const opening = openText(at('a'));
  await read.reached;
  fs.writeFileSync(onDisk('a'), 'b'.repeat(3 << 19));
  fs.utimesSync(onDisk('a'), 1000, 1000);
  read.release();
  expect(new Set((await opening).text)).toEqual(new Set('b'));
});
