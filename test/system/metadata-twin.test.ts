// Random system calls by several users, on a mount with `metadata` and on tmpfs. Results, errors and trees must agree.
// docs/development.md lists what is left out. GANGWAY_SEED gives other calls, and GANGWAY_CALLS more of them.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { FuseMount } from '../../electron/fuse/fuse-mount';
import { Fusermount } from '../../electron/fuse/fusermount';
import { parseMountOptions } from '../../electron/vboxsf/options/parse';
import { Session } from '../../electron/vboxsf/session';
import { mountPlace } from '../support/fuse';
import { startHost, temporaryFolder } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';

const DRIVER = fileURLToPath(new URL('../fixtures/twin-calls.py', import.meta.url));
const CALLS = Number(process.env.GANGWAY_CALLS ?? 800);
const TMPFS_MAGIC = 0x01021994;

const ME = { uid: process.getuid!(), gids: [process.getgid!()] };
const OTHERS = [
  { uid: 4001, gids: [4001, 4100] },
  { uid: 4002, gids: [4002, 4100] },
  { uid: 4003, gids: [4003] },
];
const USERS = ME.uid === 0 ? [ME, ...OTHERS] : [ME];

const CALL_NAMES = `create create append append empty read truncate mkdir mkdir mkdir mkfifo mknod bind connect symlink
  readlink unlink unlink unlink rmdir rmdir rename rename rename rename-no-replace chmod chmod chmod chown chown lchown
  touch utimes stat access list hold fchmod fchown pwrite ftruncate`.split(/\s+/);

// Without bias, or most calls would be the first few.
const oneOf = <T>(...values: T[]) => fc.noBias(fc.constantFrom(...values));
const path = fc
  .tuple(oneOf(1, 1, 1, 2, 2, 2, 3), oneOf('a', 'b', 'c', 'd'), oneOf('a', 'b'), oneOf('a', 'b'))
  .map(([depth, ...names]) => names.slice(0, depth).join('/'));
const permissions = fc.oneof(oneOf(0o777, 0o777, 0o775, 0o755, 0o770, 0o666), fc.noBias(fc.nat(0o777)));
const call = fc.record({
  call: oneOf(...CALL_NAMES),
  user: oneOf(...USERS),
  path,
  other: path,
  // One who is not root must be able to look at the whole tree.
  mode: fc
    .tuple(permissions, oneOf(0, 0, 0, 0o1000, 0o2000, 0o4000, 0o6000, 0o3000))
    .map(([bits, special]) => bits | special | (ME.uid === 0 ? 0 : 0o500)),
  umask: oneOf(0, 0, 0o002, 0o022, 0o077),
  owner: fc
    .tuple(oneOf(-1, -1, ...USERS.map(({ uid }) => uid)), oneOf(-1, 4100, ...USERS.map(({ gids }) => gids[0])))
    .filter(([uid, gid]) => uid !== -1 || gid !== -1),
  time: fc.noBias(fc.integer({ min: 1e9, max: 2e9 })),
});

/** A mount that gets the option only afterwards, as by Apply while it is in use, is checked by the engine alone. */
async function mountWithMetadata(kind: keyof typeof HOST_KINDS, checker: string) {
  const { host, directory } = startHost({ ...HOST_KINDS[kind], share: { symlinks: kind === 'Linux' } });
  const [store, problems] = [temporaryFolder(), [] as unknown[]];
  const onProblem = (problem: unknown) => void problems.push(problem);
  const session = new Session(async () => host.attach(), {
    storeHome: { folderOf: async () => store, onNotice: onProblem },
  });
  const options = parseMountOptions('metadata,mfsymlinks,nowatch');
  const mount = await session.mount('share', { ...options, metadata: checker === 'kernel' });
  const { point } = mountPlace(directory);
  const fuse = await FuseMount.start(await Fusermount.find(), mount, point, { onProblem, onLoss: onProblem });
  onTestFinished(() => fuse.forceUnmount().finally(() => session.close()));
  await mount.remount(options);
  await mount.fs.chmod('/', 0o777);
  await fuse.optionsChanged();
  return { point, directory, problems };
}

test.for([
  ['Linux', 'kernel'],
  ['Linux', 'engine'],
  ['Windows', 'kernel'],
  ['Windows', 'engine'],
] as const)('on a %s host, checked by the %s, the mount does as tmpfs does', async ([kind, checker]) => {
  const tmpfs = fs.mkdtempSync('/dev/shm/gangway-');
  onTestFinished(() => fs.rmSync(tmpfs, { recursive: true }));
  expect(fs.statfsSync(tmpfs).type).toBe(TMPFS_MAGIC);
  fs.chmodSync(tmpfs, 0o777);
  const { point, directory, problems } = await mountWithMetadata(kind, checker);
  const seed = fc.readConfigureGlobal().seed! + kind.length + 10 * checker.charCodeAt(0);
  const kernelChecks = checker === 'kernel' && ME.uid === 0;
  const calls = fc.sample(call, { seed, numRuns: CALLS }).map((each) => ({ ...each, kernelChecks }));

  const running = promisify(execFile)('python3', [DRIVER, tmpfs, point], { maxBuffer: Infinity });
  running.child.stdin!.end(JSON.stringify(calls));
  const { outcomes, one, other, call: last } = JSON.parse((await running).stdout);

  expect(other, `call ${outcomes.length}: ${JSON.stringify(last)}`).toEqual(one);
  expect(problems).toEqual([]);
  expect(outcomes.filter((outcome: string) => outcome === 'ok').length).toBeGreaterThan(CALLS / 6);
  if (ME.uid === 0) expect(outcomes).toEqual(expect.arrayContaining(['EACCES', 'EPERM', 'EEXIST', 'EISDIR']));
  const onHost = fs.readdirSync(directory, { recursive: true, withFileTypes: true });
  expect(onHost.filter((entry) => !entry.isFile() && !entry.isDirectory() && !entry.isSymbolicLink())).toEqual([]);
});
