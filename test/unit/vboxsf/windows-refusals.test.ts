// What a Windows host refuses and Linux allows: read-only entries, open files, brief locks and links to folders.
import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explain, sentence } from '../../../electron/base/explain';
import { CREATE, DOS } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { CREATE_PARMS } from '../../../electron/shfl/structures';
import { mountShare, namesIn, outcomeOf, readAt, readText, withFile, writeText } from '../../support/engine';
import { readTree } from '../../support/host';
import { dosBitsOf, HOST_KINDS, setDosBits } from '../../support/host-kinds';

const { O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const TREE = { file: 'old', draft: 'new', 'folder/deep/child': 'child', empty: null };
const GUARDED = DOS.READ_ONLY | DOS.HIDDEN | DOS.SYSTEM;
const TRIES = 5;
const bytes = (text: string) => Buffer.from(text);
const without = (...names: string[]) =>
  Object.fromEntries(Object.entries(TREE).filter(([name]) => !names.includes(name)));
const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It worked.'),
    (error) => `${error.code}: ${sentence(explain(error))}`,
  );

const onWindows = (tree = TREE) => mountShare({ ...HOST_KINDS.Windows, linkPrivilege: true, tree });

describe('the read-only attribute', () => {
  const acts = [
    ['removing a file', 'file', 'REMOVE', (fs) => fs.unlink('/file'), without('file')],
    ['removing a folder', 'empty', 'REMOVE', (fs) => fs.rmdir('/empty'), without('empty')],
    ['replacing a file', 'file', 'RENAME', (fs) => fs.rename('/draft', '/file'), { ...without('draft'), file: 'new' }],
    [
      'replacing a folder',
      'empty',
      'RENAME',
      (fs) => fs.rename('/folder/deep', '/empty'),
      { file: 'old', draft: 'new', folder: null, 'empty/child': 'child' },
    ],
  ] as const;

  test.for(acts)('does not stop %s', async ([, victim, , act, after]) => {
    const { fs, onDisk, directory } = await onWindows();
    setDosBits(onDisk(victim), GUARDED);
    await act(fs);
    expect(readTree(directory)).toEqual(after);
  });

  test.for(acts)('goes back, with the other bits, if %s fails all the same', async ([, victim, name, act]) => {
    const { fs, host, onDisk, directory } = await onWindows();
    setDosBits(onDisk(victim), GUARDED);
    host.failCall({ name, times: Infinity }, STATUS.ACCESS_DENIED);
    await expect(act(fs)).rejects.toThrow();
    expect([readTree(directory), dosBitsOf(onDisk(victim)) & GUARDED]).toEqual([TREE, GUARDED]);
    expect(host.statistics().openHandles).toBe(0);
  });

  test.for(['CREATE', 'INFORMATION', 'CLOSE', 'REMOVE'] as const)(
    'is lifted though a %s gets no answer',
    async (name) => {
      const { fs, host, onDisk, directory } = await onWindows();
      setDosBits(onDisk('file'), GUARDED);
      const fault = host.loseAnswer({ name, nth: name === 'REMOVE' ? 2 : 1 });
      await fs.unlink('/file');
      expect([fault.hits, readTree(directory)]).toEqual([1, without('file')]);
    },
  );

  test('is lifted through a read handle where, as under Wine, no other can be had', async () => {
    const { fs, host, onDisk } = await onWindows();
    setDosBits(onDisk('file'), GUARDED);
    const flagsOf = ({ parameters }) => CREATE_PARMS.read(parameters[2].value).flags;
    host.failCall(
      { name: 'CREATE', times: Infinity, when: (call) => !(flagsOf(call) & CREATE.READ) },
      STATUS.ACCESS_DENIED,
    );
    // Windows itself ignores the change, and the reply shows that.
    expect(await failureOf(fs.unlink('/file'))).toMatch(/^EPERM: .* marked read-only/);
    expect(host.statistics().calls.INFORMATION).toBe(1);
  });

  test('is named when it keeps a file from being written', async () => {
    const { fs, onDisk } = await onWindows();
    await fs.stat('/file');
    setDosBits(onDisk('file'), DOS.READ_ONLY);
    expect(await failureOf(writeText(fs, '/file', 'x'))).toMatch(/marked read-only/);
  });

  test('a hidden system file can be overwritten, and keeps its bits', async () => {
    const { fs, onDisk } = await onWindows();
    setDosBits(onDisk('file'), DOS.HIDDEN | DOS.SYSTEM);
    await writeText(fs, '/file', 'x');
    expect([await readText(fs, '/file'), dosBitsOf(onDisk('file')) & GUARDED]).toEqual(['x', DOS.HIDDEN | DOS.SYSTEM]);
  });

  test('a file that is made read-only while open is written on after a rename, and keeps its bits', async () => {
    const { fs, onDisk } = await onWindows();
    const file = await fs.open('/object', O_WRONLY | O_CREAT | O_EXCL, 0o444);
    await file.write(bytes('a'), 0);
    await file.setattr({ mode: 0o444, dosBits: DOS.HIDDEN | DOS.SYSTEM });
    await fs.rename('/object', '/file');
    await file.write(bytes('b'), 1);
    await file.close();
    expect([await readText(fs, '/file'), dosBitsOf(onDisk('file')) & GUARDED]).toEqual(['ab', GUARDED]);
  });
});

describe('our own open files', () => {
  test.for([0, DOS.READ_ONLY])('one that is replaced keeps its contents until it is closed: bits %i', async (bits) => {
    const { fs, onDisk, directory } = await onWindows();
    setDosBits(onDisk('file'), bits);
    await withFile(fs, '/file', O_RDONLY, async (old) => {
      await fs.rename('/draft', '/file');
      expect([await readAt(old), await readText(fs, '/file')]).toEqual(['old', 'new']);
      expect(await namesIn(fs, '/')).toEqual(['empty', 'file', 'folder']);
    });
    expect(readTree(directory)).toEqual({ ...without('draft'), file: 'new' });
  });

  test('one that could not be replaced has its name back, and is still open', async () => {
    const { fs, host, onDisk, directory } = await onWindows();
    host.holdFile(onDisk('draft'));
    await withFile(fs, '/file', O_RDWR, async (old) => {
      expect(await outcomeOf(fs.rename('/draft', '/file'))).toBe('ETXTBSY');
      await old.write(bytes('O'), 0);
    });
    expect(readTree(directory)).toEqual({ ...TREE, file: 'Old' });
  });

  test('one that cannot even be put back is kept, and the error says where', async () => {
    const { fs, host, directory } = await onWindows();
    host.failCall({ name: 'RENAME', nth: 2, times: Infinity }, STATUS.DEV_IO_ERROR);
    const words = await withFile(fs, '/file', O_RDONLY, () => failureOf(fs.rename('/draft', '/file')));
    expect(readTree(directory)).toEqual({ ...without('file'), [/\.gangway-unlinked-\w+/.exec(words)![0]]: 'old' });
  });

  test('one that is open can replace a read-only file', async () => {
    const { fs, onDisk } = await onWindows();
    setDosBits(onDisk('file'), DOS.READ_ONLY);
    await withFile(fs, '/draft', O_RDWR, () => fs.rename('/draft', '/file'));
    expect(await readText(fs, '/file')).toBe('new');
  });

  test('one that was removed leaves nothing behind, though a scanner holds it at its close', async () => {
    const { fs, host, directory } = await onWindows();
    await withFile(fs, '/file', O_RDONLY, async () => {
      await fs.unlink('/file');
      host.failCall({ name: 'REMOVE', times: 2 }, STATUS.SHARING_VIOLATION);
    });
    expect(readTree(directory)).toEqual(without('file'));
  });

  test('a log deep in a renamed folder is read on, whenever the host appends to it', async () => {
    const { fs, onDisk } = await onWindows();
    await withFile(fs, '/folder/deep/child', O_RDONLY, async (log) => {
      disk.appendFileSync(onDisk('folder/deep/child'), '1');
      await fs.rename('/folder', '/moved');
      disk.appendFileSync(onDisk('moved/deep/child'), '2');
      await log.stat();
      expect(await readAt(log)).toBe('child12');
    });
  });

  test('one that a scanner takes while it is renamed is written on', async () => {
    const { fs, host, directory } = await onWindows();
    await withFile(fs, '/file', O_RDWR, async (file) => {
      host.failCall({ name: 'CREATE', path: 'moved', times: 3 }, STATUS.SHARING_VIOLATION);
      await fs.rename('/file', '/moved');
      await file.write(bytes('O'), 0);
    });
    expect(readTree(directory).moved).toBe('Old');
  });

  test('fsync through a reader flushes, by a handle of its own or a writer’s', async () => {
    const { fs, callsDuring, onDisk, host } = await onWindows();
    await withFile(fs, '/file', O_RDONLY, async (reader) => {
      expect(await callsDuring(() => reader.fsync())).toEqual({ CREATE: 1, FLUSH: 1, CLOSE: 1 });
      await withFile(fs, '/file', O_WRONLY, async () =>
        expect(await callsDuring(() => reader.fsync())).toEqual({ FLUSH: 1 }),
      );
      host.failCall('FLUSH', STATUS.DEV_IO_ERROR);
      expect(await outcomeOf(reader.fsync())).toBe('EIO');
      setDosBits(onDisk('file'), DOS.READ_ONLY);
      await reader.fsync();
    });
  });
});

describe('another program', () => {
  const acts = [
    ['removing', 'file', 'REMOVE', 'ETXTBSY', (fs) => fs.unlink('/file')],
    ['renaming', 'file', 'RENAME', 'ETXTBSY', (fs) => fs.rename('/file', '/moved')],
    ['replacing', 'file', 'RENAME', 'ETXTBSY', (fs) => fs.rename('/draft', '/file')],
    ['writing', 'file', 'CREATE', 'ETXTBSY', (fs) => writeText(fs, '/file', 'x')],
    ['renaming a folder above', 'folder/deep/child', 'RENAME', 'EBUSY', (fs) => fs.rename('/folder', '/moved')],
  ] as const;

  test.for(acts)('that lets go soon does not stop %s', async ([, held, , , act]) => {
    const { fs, host, onDisk, directory } = await onWindows();
    host.holdFile(onDisk(held), { refusals: 3 });
    await act(fs);
    expect(readTree(directory)).not.toEqual(TREE);
  });

  test.for(acts)('that holds on is named as the cause when %s fails', async ([, held, call, code, act]) => {
    const { fs, host, onDisk, directory } = await onWindows();
    host.holdFile(onDisk(held));
    expect(await failureOf(act(fs))).toMatch(new RegExp(`^${code}: .* A program .* open`));
    expect([host.statistics().calls[call], readTree(directory)]).toEqual([TRIES, TREE]);
  });

  test('is not blamed for a lack of permission', async () => {
    const { fs, host } = await onWindows();
    host.failCall({ name: ['REMOVE', 'RENAME'], times: Infinity }, STATUS.ACCESS_DENIED);
    for (const act of [() => fs.unlink('/file'), () => fs.rename('/draft', '/file'), () => fs.rename('/file', '/x')])
      expect(await failureOf(act())).toMatch(/^EPERM: .* lacks permission/);
  });

  test.for(['file', 'free'])('that puts a folder in place of %s is not blamed either', async (name) => {
    const { fs, onDisk } = await onWindows();
    await outcomeOf(fs.stat(name));
    disk.rmSync(onDisk(name), { force: true });
    disk.mkdirSync(onDisk(name));
    expect(await outcomeOf(fs.rename('/draft', name))).toBe('EISDIR');
  });

  test('may keep a removed name for a moment; a folder that is really in use fails at once', async () => {
    const { fs, host, onDisk, callsDuring } = await onWindows();
    expect(await callsDuring(() => outcomeOf(fs.rmdir('/folder/deep')))).toMatchObject({ REMOVE: 1 });
    await fs.unlink('/folder/deep/child');
    disk.writeFileSync(onDisk('folder/deep/child'), '');
    const second = host.holdCall({ name: 'REMOVE', nth: 2 });
    const removing = fs.rmdir('/folder/deep');
    await second.reached;
    disk.rmSync(onDisk('folder/deep/child'));
    second.release();
    await removing;

    await fs.unlink('/file');
    host.failCall('CREATE', STATUS.ACCESS_DENIED);
    await writeText(fs, '/file', 'again');
  });
});

describe('a link to a folder', () => {
  test('is made as one, and reads back as it was given', async () => {
    const { fs, onDisk } = await onWindows();
    await fs.symlink('../folder', '/empty/link');
    await fs.symlink('../file', '/empty/other');
    expect([disk.readlinkSync(onDisk('empty/link')), disk.readlinkSync(onDisk('empty/other'))]).toEqual([
      '../folder/',
      '../file',
    ]);
    expect(await fs.readlink('/empty/link')).toBe('../folder');
  });

  test('is renamed, replaced, put in place of a file and removed, and its target stays', async () => {
    const { fs, directory } = await onWindows({
      ...TREE,
      a: { link: 'folder' },
      b: { link: 'empty' },
      c: { link: 'empty' },
    });
    await fs.rename('/a', '/moved');
    await fs.rename('/moved', '/b');
    await fs.rename('/b', '/file');
    await fs.rename('/draft', '/c');
    expect(readTree(directory)).toEqual({ ...without('draft'), file: { link: 'folder' }, c: 'new' });
    await fs.unlink('/file');
    expect(readTree(directory)).toEqual({ ...without('draft', 'file'), c: 'new' });
  });

  test.for([
    ['/a', '/file', 'ENOTDIR'],
    ['/file', '/a', 'EISDIR'],
  ])('that has become a folder neither replaces nor is replaced: %s to %s', async ([from, to, code]) => {
    const { fs, onDisk, directory } = await onWindows({ file: 'old', a: { link: 'empty' }, empty: null });
    await fs.lstat('/a');
    disk.rmSync(onDisk('a'));
    disk.mkdirSync(onDisk('a'));
    expect(await outcomeOf(fs.rename(from, to))).toBe(code);
    expect(readTree(directory)).toEqual({ file: 'old', a: null, empty: null });
  });
});
