// What a VM that is saved and restored does to names and shares.
import disk, { constants } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { Session } from '../../../electron/vboxsf/session';
import { mountShare, outcomeOf, readText, withFile, writeText } from '../../support/engine';
import { readTree, temporaryFolder } from '../../support/host';

const { O_CREAT, O_EXCL, O_WRONLY } = constants;
const tree = { notes: 'text', 'folder/inner': 'inner' };

describe.each([false, true])('a share that ignores case after a restore (old host: %s)', (old) => {
  const mistakes = Object.entries({
    read: (fs) => readText(fs, '/NOTES'),
    unlink: (fs) => fs.unlink('/NOTES'),
    rename: (fs) => fs.rename('/NOTES', '/moved'),
    chmod: (fs) => fs.chmod('/NOTES', 0o600),
    'unlink below a folder': (fs) => fs.unlink('/FOLDER/inner'),
  });

  /** A second process, which starts while the first keeps the share as the restore left it. */
  async function mountBesideAnother() {
    const first = await mountShare({ tree, old });
    first.host.restore();
    const session = new Session(async () => first.host.attach(), { clock: first.clock });
    onTestFinished(() => session.close());
    const mount = await session.mount('share', first.mount.options);
    return { ...first, first: first.session, session, mount, fs: mount.fs };
  }

  test.each(mistakes)('does not let %s reach another spelling', async (_, mistake) => {
    const alone = await mountShare({ tree, old });
    alone.host.restore();
    for (const { fs, directory } of [alone, await mountBesideAnother()])
      expect([await outcomeOf(mistake(fs)), readTree(directory)]).toEqual(['ENOENT', tree]);
  });

  test.each([
    ['writing', (fs) => writeText(fs, '/NOTES', ''), ''],
    ['an exclusive create', (fs) => withFile(fs, '/NOTES', O_WRONLY | O_CREAT | O_EXCL, () => undefined), ''],
    ['mkdir', (fs) => fs.mkdir('/NOTES'), null],
    ['symlink', (fs) => fs.symlink('x', '/NOTES'), { link: 'x' }],
  ])('is mapped anew, so that %s makes a twin', async (_, make, made) => {
    const { fs, host, session, mount, directory } = await mountShare({ tree, old });
    await session.mount('share', mount.options);
    host.restore();
    await make(fs);
    expect([readTree(directory), mount.share.caseSensitive]).toEqual([{ ...tree, NOTES: made }, true]);
  });

  test.each([
    ['a file', (fs, name) => withFile(fs, name, O_WRONLY | O_CREAT | O_EXCL, () => undefined), 'CREATE'],
    ['a folder', (fs, name) => fs.mkdir(name), 'CREATE'],
    ['a link', (fs, name) => fs.symlink('x', name), 'SYMLINK'],
  ] as const)('does not take a twin for %s whose making went unanswered', async (_, make, call) => {
    const { fs, host } = await mountBesideAnother();
    const outcomes = [];
    for (const name of ['new', 'NEW']) {
      host.loseAnswer({ name: call, path: name });
      outcomes.push(await outcomeOf(make(fs, `/${name}`)));
    }
    expect(outcomes).toEqual(['ok', 'EEXIST']);
  });

  test.each(['/Twin', '/Twin/below'])('does not lead from the removed working folder %s into a twin', async (path) => {
    const { fs, onDisk, clock, directory } = await mountBesideAnother();
    for (const folder of ['Twin/below', 'twin/below']) disk.mkdirSync(onDisk(folder), { recursive: true });
    const { ino } = await fs.stat(path);
    disk.rmSync(onDisk('Twin'), { recursive: true });
    const before = readTree(directory);
    clock.advance(1000);
    expect([await outcomeOf(writeText(fs, { ino, path: 'new' }, '')), readTree(directory)]).toEqual(['ENOENT', before]);
  });

  test('answers lookups that overlap the mending exactly', async () => {
    const { fs, host } = await mountShare({ tree, old });
    host.restore();
    const late = host.holdCall({ name: 'CREATE_LOOKUP', path: 'NOTES' }, 'after');
    const outcome = outcomeOf(fs.stat('/NOTES'));
    await late.reached;
    expect(await outcomeOf(fs.stat('/Folder'))).toBe('ENOENT');
    late.release();
    expect(await outcome).toBe('ENOENT');
  });

  test('says so while it cannot be mended, keeps twins apart, and recovers', async () => {
    const { fs, first, session, mount, onDisk, directory } = await mountBesideAnother();
    await expect(writeText(fs, '/NOTES', '')).rejects.toMatchObject({
      code: 'EEXIST',
      reason: { cause: expect.stringContaining('differs only in case') },
    });
    disk.writeFileSync(onDisk('Notes'), 'twin');
    expect([await readText(fs, '/notes'), await readText(fs, '/Notes')]).toEqual(['text', 'twin']);
    expect([mount.share.caseSensitive, (await session.shares())[0].caseSensitive]).toEqual([false, false]);
    await first.close();
    expect([(await session.shares())[0].caseSensitive, mount.share.caseSensitive]).toEqual([true, true]);
    await writeText(fs, '/NOTES', 'new');
    expect(readTree(directory)).toEqual({ ...tree, Notes: 'twin', NOTES: 'new' });
  });
});

test('a removed share is left out, and one that is added again is known by its new root', async () => {
  const { session, host, spec, mount, fs } = await mountShare({ share: { readOnly: true } });
  host.addShare({ name: 'folderless', directory: `${temporaryFolder()}/missing` });
  host.removeShare('share');
  expect(await session.shares()).toMatchObject([{ name: 'folderless' }]);
  await expect(session.mount('share', mount.options)).rejects.toMatchObject({ reason: { offered: ['folderless'] } });
  host.addShare({ ...spec, readOnly: false });
  for (const name of ['first', 'second']) {
    expect(await session.shares()).toMatchObject([{ name: 'folderless' }, { name: 'share', writable: true }]);
    expect(await outcomeOf(writeText(fs, name, 'text'))).toBe('ok');
  }
});

describe('a removal or rename whose answer is lost', () => {
  const files = { lock: '', draft: 'new' };

  /** Runs `meanwhile` on the host just before the engine looks at what happened. */
  async function loseAnswerTo(name: 'REMOVE' | 'RENAME', meanwhile: (onDisk) => void) {
    const mounted = await mountShare({ tree: files });
    const { host, onDisk } = mounted;
    const lost = host.loseAnswer(name);
    let isDone = false;
    const when = () => (lost.hits > 0 && !isDone && ((isDone = true), meanwhile(onDisk)), false);
    host.failCall({ name: 'CREATE_LOOKUP', when }, STATUS.DEV_IO_ERROR);
    return mounted;
  }

  test('does not remove a newcomer', async () => {
    const { fs, directory } = await loseAnswerTo('REMOVE', (onDisk) => disk.writeFileSync(onDisk('lock'), 'theirs'));
    // EIO where the newcomer was given the same inode number.
    expect(['ok', 'EIO']).toContain(await outcomeOf(fs.unlink('/lock')));
    expect(readTree(directory).lock).toBe('theirs');
  });

  test('leaves the judging to a caller that asks for that', async () => {
    const { mount } = await loseAnswerTo('REMOVE', (onDisk) => disk.writeFileSync(onDisk('lock'), 'theirs'));
    expect(await outcomeOf(mount.as({ once: true }).unlink('/lock'))).toBe('ESTALE');
  });

  test('does not move a newcomer over what it has just put in place', async () => {
    const { fs, directory } = await loseAnswerTo('RENAME', (onDisk) => disk.writeFileSync(onDisk('draft'), 'theirs'));
    await fs.rename('/draft', '/lock');
    expect(readTree(directory)).toEqual({ lock: 'new', draft: 'theirs' });
  });

  test('does not replace a newcomer', async () => {
    const { fs, directory } = await loseAnswerTo('RENAME', (onDisk) => {
      disk.renameSync(onDisk('lock'), onDisk('draft'));
      disk.writeFileSync(onDisk('lock'), 'theirs');
    });
    expect(await outcomeOf(fs.rename('/draft', '/lock'))).toBe('EIO');
    expect(readTree(directory)).toEqual({ lock: 'theirs', draft: 'new' });
  });

  test.each([
    ['REMOVE', (fs) => fs.unlink('/lock'), { draft: 'new' }],
    ['RENAME', (fs) => fs.rename('/draft', '/lock'), { lock: 'new' }],
  ] as const)('%s is sent again if it was not carried out', async (name, work, after) => {
    const { fs, host, directory } = await mountShare({ tree: files });
    host.failCall(name, STATUS.INTERRUPTED);
    await work(fs);
    expect(readTree(directory)).toEqual(after);
  });

  test('is sent again for the hidden name of a file that was unlinked while open', async () => {
    const { fs, host, directory } = await mountShare({ tree: files, windows: true });
    await withFile(fs, '/lock', O_WRONLY, async () => {
      await fs.unlink('/lock');
      host.failCall('REMOVE', STATUS.INTERRUPTED);
    });
    expect(readTree(directory)).toEqual({ draft: 'new' });
  });
});
