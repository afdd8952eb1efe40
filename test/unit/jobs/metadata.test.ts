// Jobs and saves on a share with the option `metadata`.
import disk from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fingerprintOfBytes } from '../../../electron/documents/contents';
import { saveGuarded } from '../../../electron/documents/saving/guarded-save';
import { namesIn } from '../../support/engine';
import { HOST_KINDS } from '../../support/host-kinds';
import { startJobs, type JobsSetup } from '../../support/jobs';
import { give, mkfifo, shown, temporaryStoreHome } from '../../support/metadata';

const ME = `${process.getuid!()}:${process.getgid!()}`;

describe.for(['Linux', 'Windows'] as const)('on a %s host', (kind) => {
  async function started({ options = '', ...setup }: JobsSetup) {
    const storeHome = temporaryStoreHome();
    const jobs = await startJobs({ ...HOST_KINDS[kind], ...setup, storeHome, options: `metadata,${options}` });
    const modeOnDisk = (path: string) => (disk.statSync(jobs.disk(path)).mode & 0o7777).toString(8);
    return { ...jobs, modeOnDisk, root: jobs.mount.as({ credentials: { uid: 0, gids: [0] } }) };
  }

  test('modes are real in copies in, within and out', async () => {
    const modes = { 'd/key': 0o400, 'd/tool': 0o751, 'd/open': 0o666, d: 0o1750 };
    const jobs = await started({ guest: { 'd/key': 'k', 'd/tool': 't', 'd/open': 'o' }, options: 'umask=077' });
    const { ok, copy, fs, modeOnDisk } = jobs;
    for (const [path, mode] of Object.entries(modes)) disk.chmodSync(jobs.disk(path), mode);
    await ok(copy('d', 'share:/in'));
    await ok(copy('share:/in', 'share:/d'));
    await ok(copy('share:/d', 'out'));
    for (const [path, mode] of Object.entries(modes)) {
      expect(await shown(fs, path)).toBe(`${mode.toString(8)} ${ME}`);
      expect(modeOnDisk(path.replace('d', 'out'))).toBe(mode.toString(8));
    }
  });

  test('a document of which nothing is kept does not become a program in a copy', async () => {
    const { ok, copy, fs, modeOnDisk } = await started({ tree: { doc: 'text' } });
    await ok(copy('share:/doc', 'share:/again'));
    await ok(copy('share:/doc', 'out'));
    expect([(await fs.lstat('again')).mode & 0o111, parseInt(modeOnDisk('out'), 8) & 0o111]).toEqual([0, 0]);
  });

  test('a move, the trash and undo keep owners, special bits and pipes', async () => {
    const { ok, move, at, fs, root } = await started({ tree: { 'd/f': 'text', own: 'text' } });
    await Promise.all([give(root, 'd/f', 0o4640), mkfifo(fs, 'd/p'), fs.chmod('own', 0o4710)]);
    const isWhole = async (top: string) =>
      expect([await shown(fs, `${top}/f`), await namesIn(fs, top)]).toEqual(['4640 7:8', ['f', 'p']]);
    const moved = await ok(move('share:/d', 'share:/e'));
    await isWhole('e');
    await ok({ kind: 'undo', jobId: moved.id });
    await ok({ kind: 'trash', sources: [at('share:/d')] });
    await ok({ kind: 'restore', sources: [at(`share:/.Trash-${process.getuid!()}/files/d`)], onConflict: 'fail' });
    await isWhole('d');
    await ok({ kind: 'undo', jobId: (await ok(move('share:/own', 'own'))).id });
    expect(await shown(fs, 'own')).toBe(`4710 ${ME}`);
  });

  test('a folder that holds a pipe is copied without it, and can be deleted', async () => {
    const { ok, run, copy, at, fs } = await started({ tree: { 'd/e/f': '' } });
    await mkfifo(fs, 'd/e/p');
    expect((await run(copy('share:/d', 'out'))).skipped).toEqual([expect.stringContaining('share:/d/e/p')]);
    await ok({ kind: 'delete', sources: [at('share:/d')] });
    expect(await namesIn(fs, '/')).toEqual([]);
  });

  test('a save keeps what is kept, and keeps nothing new', async () => {
    const { place, fs, root } = await started({ tree: { kept: 'old', plain: 'old' }, options: 'fmode=640' });
    await give(root, 'kept', 0o606);
    const [before, bytes] = [await fs.lstat('plain'), Buffer.from('new')];
    for (const name of ['kept', 'plain']) {
      const outcome = await saveGuarded({
        place: await place(`share:/${name}`),
        expected: fingerprintOfBytes(Buffer.from('old')),
        fill: (file) => file.write(bytes, 0).then(() => fingerprintOfBytes(bytes)),
      });
      expect(outcome.kind).toBe('saved');
    }
    expect(await shown(fs, 'kept')).toBe('606 7:8');
    expect(await fs.lstat('plain')).toMatchObject({ mode: before.mode, hostMode: before.hostMode, kept: before.kept });
  });
});

test('a mode that the options only show does not reach the host in a copy', async () => {
  const setup = { tree: { 'd/key': 'k' }, storeHome: temporaryStoreHome(), options: 'metadata,fmode=666,dmode=777' };
  const { ok, copy, disk: onDisk } = await startJobs(setup);
  disk.chmodSync(onDisk('share:/d/key'), 0o600);
  disk.chmodSync(onDisk('share:/d'), 0o700);
  await ok(copy('share:/d', 'share:/e'));
  expect(['share:/e', 'share:/e/key'].map((path) => disk.statSync(onDisk(path)).mode & 0o777)).toEqual([0o700, 0o600]);
});
