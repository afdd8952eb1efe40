// Every operation that was recorded on the kernel's vboxsf gives the same result here, or a listed better one.
import disk, { constants } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { RENAME_NOREPLACE } from '../../../electron/vboxsf/types';
import kernel from '../../fixtures/kernel-vboxsf.json';
import { mountShare, namesIn, outcomeOf, readAt, readText, withFile } from '../../support/engine';

const { O_CREAT, O_DIRECT, O_DIRECTORY, O_EXCL, O_NOFOLLOW, O_RDONLY, O_RDWR, O_WRONLY, W_OK } = constants;
const NOBODY = 65534;

const TREE = {
  file: 'data',
  file2: 'data',
  empty: null,
  other: null,
  'full/child': 'data',
  unreadable: 'data',
  readonly: 'data',
  'sealed/child': 'data',
  'closed/child': 'data',
  dangling: { link: 'nothing' },
  loop: { link: 'loop' },
  toFolder: { link: 'empty' },
};
const MODES = { '.': 0o755, unreadable: 0, readonly: 0o444, sealed: 0o555, closed: 0 };

const open =
  (path, flags, use = () => undefined) =>
  (fs) =>
    withFile(fs, path, flags, use);
const create = (path) => open(path, O_WRONLY | O_CREAT);
const write = (file) => file.write(Buffer.from('x'), 0);
const afterUnlink = (use) => (fs) => withFile(fs, 'file', O_RDWR, (file) => fs.unlink('file').then(() => use(file)));

const OPERATIONS = {
  'stat missing': (fs) => fs.stat('nothing'),
  'stat below a missing folder': (fs) => fs.stat('nothing/x'),
  'stat below a file': (fs) => fs.stat('file/x'),
  'stat FILE, when only file exists': (fs) => fs.stat('FILE'),
  'open missing': open('nothing', O_RDONLY),
  'create below a missing folder': create('nothing/x'),
  'create exclusively over a file': open('file', O_WRONLY | O_CREAT | O_EXCL),
  'open a folder for writing': open('empty', O_WRONLY),
  'read a folder as a file': open('empty', O_RDONLY, readAt),
  'open a file with O_DIRECTORY': open('file', O_DIRECTORY),
  'open with O_DIRECT': open('file', O_DIRECT),
  'write to a read-only descriptor': open('file', O_RDONLY, write),
  'mkdir over a folder': (fs) => fs.mkdir('empty'),
  'mkdir over a file': (fs) => fs.mkdir('file'),
  'mkdir below a missing folder': (fs) => fs.mkdir('nothing/x'),
  'rmdir a non-empty folder': (fs) => fs.rmdir('full'),
  'rmdir a file': (fs) => fs.rmdir('file'),
  'rmdir missing': (fs) => fs.rmdir('nothing'),
  'unlink a folder': (fs) => fs.unlink('empty'),
  'unlink missing': (fs) => fs.unlink('nothing'),
  'rename missing': (fs) => fs.rename('nothing', 'x'),
  'rename a file over a file': (fs) => fs.rename('file', 'file2'),
  'rename a file over a folder': (fs) => fs.rename('file', 'empty'),
  'rename a folder over a file': (fs) => fs.rename('other', 'file'),
  'rename a folder over an empty folder': (fs) => fs.rename('other', 'empty'),
  'rename a folder over a non-empty folder': (fs) => fs.rename('other', 'full'),
  'rename a folder into itself': (fs) => fs.rename('full', 'full/x'),
  'rename a dangling symlink': (fs) => fs.rename('dangling', 'x'),
  'rename a symlink to a folder': (fs) => fs.rename('toFolder', 'x'),
  'rename with RENAME_NOREPLACE to a free name': (fs) => fs.rename('file', 'x', RENAME_NOREPLACE),
  'rename with RENAME_EXCHANGE': (fs) => fs.rename('file', 'file2', 2),
  'hard link': (fs) => fs.link('hard'),
  mkfifo: (fs) => fs.mknod('fifo', constants.S_IFIFO | 0o644),
  'truncate a folder': (fs) => fs.truncate('empty', 0),
  'symlink over a file': (fs) => fs.symlink('x', 'file'),
  'symlink to an absolute path': (fs) => fs.symlink('/tmp', 'absolute'),
  'readlink a file': (fs) => fs.readlink('file'),
  'open a dangling symlink': open('dangling', O_RDONLY),
  'open a symlink loop': open('loop', O_RDONLY),
  'open a symlink with O_NOFOLLOW': open('dangling', O_NOFOLLOW),
  'set the times of a dangling symlink': async (fs) =>
    fs.setattr({ ino: (await fs.lstat('dangling')).ino }, { atimeNs: 1000n, mtimeNs: 1000n }),
  'create a 255-byte name': create('n'.repeat(255)),
  'create a 256-byte name': create('n'.repeat(256)),
  'create a name that is not UTF-8': create('a\udcff'),
  'create a name with a backslash': create('a\\b'),
  'create a name with : * and ?': create('a:b*c?'),
  'fstat an open file after unlink': afterUnlink((file) => file.stat()),
  'write an open file after unlink': afterUnlink(write),
  'ftruncate an open file after unlink': afterUnlink((file) => file.truncate(0)),
  'read a mode 000 file': (fs) => readText(fs, 'unreadable'),
  'write a mode 444 file': open('readonly', O_RDWR),
  'chmod a mode 444 file': (fs) => fs.chmod('readonly', 0o644),
  'chmod a mode 000 file': (fs) => fs.chmod('unreadable', 0o644),
  'create in a mode 555 folder': create('sealed/x'),
  'mkdir in a mode 555 folder': (fs) => fs.mkdir('sealed/x'),
  'unlink in a mode 555 folder': (fs) => fs.unlink('sealed/child'),
  'list a mode 000 folder': (fs) => namesIn(fs, 'closed'),
  'stat in a mode 000 folder': (fs) => fs.stat('closed/child'),
  create: create('new'),
  'open for writing': open('file', O_RDWR),
  'open and write': open('file', O_RDWR, write),
  mkdir: (fs) => fs.mkdir('new'),
  unlink: (fs) => fs.unlink('file'),
  rmdir: (fs) => fs.rmdir('empty'),
  rename: (fs) => fs.rename('other', 'new'),
  chmod: (fs) => fs.chmod('file', 0o600),
  'set times': (fs) => fs.setattr('file', { atimeNs: 1000n, mtimeNs: 1000n }),
  symlink: (fs) => fs.symlink('file', 'new'),
  'access(W_OK)': (fs) => fs.access('file', W_OK),
};

/** How each situation is set up, and where we differ from the kernel on purpose. docs/caching.md lists these. */
const SITUATIONS = {
  'writable share': {
    differences: {
      'open with O_DIRECT': 'ok',
      'rename a folder over an empty folder': 'ok',
      'rename a folder over a non-empty folder': 'ENOTEMPTY',
      'rename with RENAME_NOREPLACE to a free name': 'ok',
      'fstat an open file after unlink': 'ok',
      'ftruncate an open file after unlink': 'ok',
      'set the times of a dangling symlink': 'ENOTSUP',
    },
  },
  'host account lacks permission': { unprivilegedHost: true },
  'read-only share, mounted read-write': {
    share: { readOnly: true },
    differences: { 'open for writing': 'EROFS', 'open and write': 'EROFS', symlink: 'EROFS', 'access(W_OK)': 'EROFS' },
  },
  'share without symlink creation': { share: { symlinks: false } },
  'guest user 1000, mount owned by root': { uid: 1000, differences: { chmod: 'EPERM', 'set times': 'EPERM' } },
};

// These never reach the engine: Linux or the FUSE mount answers them.
const ANSWERED_ABOVE = ['rename to another file system', 'set an extended attribute', 'fallocate', 'chown'];
const recorded = kernel.operations.filter(({ operation }) => !ANSWERED_ABOVE.includes(operation));

test.each(recorded)('$situation: $operation', async ({ situation, operation, result }) => {
  const { share, uid = 0, unprivilegedHost, differences = {} } = SITUATIONS[situation];
  if (unprivilegedHost && process.geteuid() === 0) {
    process.seteuid(NOBODY);
    onTestFinished(() => process.seteuid(0));
  }
  const { mount, onDisk } = await mountShare({ tree: TREE, share, options: 'uid=0,gid=0' });
  for (const [name, mode] of Object.entries(MODES)) disk.chmodSync(onDisk(name), mode);
  const fs = mount.as({ credentials: { uid, gids: [uid] } });
  expect(await outcomeOf(OPERATIONS[operation](fs))).toBe(differences[operation] ?? result);
});

test.each(kernel.shareNames.filter(({ share }) => share !== 'ro'))(
  'mounting the share "$share"',
  async ({ share, result }) => {
    const { session, mount } = await mountShare({ share: { name: 'rw' } });
    expect(await outcomeOf(session.mount(share, mount.options))).toBe(result);
  },
);
