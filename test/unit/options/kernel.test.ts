// Every option string that Linux's vboxsf was given, through a real mount.
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { Session } from '../../../electron/vboxsf/session';
import kernel from '../../fixtures/kernel-vboxsf.json';
import { startHost, writeTree } from '../../support/host';

const EXTENSIONS = [
  ...['uid=root', 'ttl=-1', 'nls=UTF8', 'nls=utf-8', 'uid=5, gid=6', 'defaults', 'noatime', 'umask=022'],
  ...['iocharset=utf8', 'convertcp=utf8', 'cache=none', 'dcachettl=100', 'maxiopages=16', 'tag=x'],
];
const NONSENSE = ['=5'];
/** The kernel's default, which is not ours. */
const ROOT_OWNS = 'uid=0,gid=0,';

async function mountRecordedFiles(options) {
  const { host, directory, onDisk } = startHost({
    tree: Object.fromEntries(kernel.hostNames.map((name) => [`names/${name}`, ''])),
  });
  for (const [name, mode] of Object.entries(kernel.hostFiles)) {
    if (name.startsWith('fifo')) execFileSync('mkfifo', [onDisk(name)]);
    else if (name !== 'root')
      writeTree(directory, { [name]: name === 'link' ? { link: 'x' } : name.startsWith('dir') ? null : '' });
    if (name !== 'link') chmodSync(name === 'root' ? directory : onDisk(name), parseInt(mode, 8) & 0o7777);
  }
  const session = new Session(async () => host.attach());
  onTestFinished(() => session.close());
  return session.mount('share', parseMountOptions(ROOT_OWNS + options));
}

async function expectAsRecorded(mount, { stat, readOnly, namesHex }) {
  const fs = mount.as({ credentials: { uid: 0, gids: [0] } });
  expect(mount.readOnly).toBe(readOnly);
  for (const [name, recorded] of Object.entries<string>(stat)) {
    const { mode, uid, gid } = await fs.lstat(name === 'root' ? '/' : `/${name}`);
    // The kernel shows a FIFO as a regular file, and opening it hangs the host. We show what it is.
    const expected = name.startsWith('fifo') ? `01${recorded.slice(2)}` : recorded;
    expect(`${mode.toString(8).padStart(6, '0')} ${uid}:${gid}`, name).toBe(expected);
  }
  if (!namesHex) return;
  const names = [];
  for await (const { entries } of fs.list('/names'))
    names.push(...entries.map(({ name }) => mount.names.encode(name).toString('hex')));
  expect(names.sort()).toEqual(namesHex);
}

const isAccepted = ({ options, result }) => result === 'ok' && !NONSENSE.includes(options);

test.each(kernel.mounts.filter(isAccepted))('mount $options', async (record) => {
  await expectAsRecorded(await mountRecordedFiles(record.options), record);
});

test('what the kernel refuses is refused, except our extensions', () => {
  const accepts = (options) => {
    try {
      return Boolean(parseMountOptions(options));
    } catch {
      return false;
    }
  };
  const others = kernel.mounts.filter((record) => !isAccepted(record)).map(({ options }) => options);
  expect(others.filter(accepts)).toEqual(EXTENSIONS);
});

// The kernel refuses a remount that names the character set, and keeps one that is left out. Gangway's remount takes
// all options at once, and refuses only a different character set.
const isAboutNamingNls = ({ options, remount }) => `${options}${remount}`.includes('nls') && !remount.includes('8859');

test.each(kernel.remounts.filter((record) => !isAboutNamingNls(record)))(
  'mount $options, then remount $remount',
  async (record) => {
    const mount = await mountRecordedFiles(record.options);
    // Fills the caches, which must not keep the old mapping.
    await mount.as({ credentials: { uid: 0, gids: [0] } }).lstat('/file0644');
    const remount = async () => mount.remount(parseMountOptions(ROOT_OWNS + record.remount));
    expect(
      await remount().then(
        () => 'ok',
        ({ code }) => code,
      ),
    ).toBe(record.result);
    await expectAsRecorded(mount, record);
  },
);
