// Debian's kernel for the tests' VM, fetched with apt. It needs no root, and no network once it is in the cache.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { userCache } from './paths';

const CACHE = join(userCache(), 'vm');
const MODULES = ['vboxguest', 'vboxsf', 'fuse', 'nls_utf8'];

const run = async (cwd: string, command: string, ...words: string[]) =>
  (await promisify(execFile)(command, words, { cwd, env: { ...process.env, LC_ALL: 'C' } })).stdout;

/** Returns a folder that holds `vmlinuz` and `modules/NAME.ko`. */
export async function fetchKernel(): Promise<string> {
  fs.mkdirSync(CACHE, { recursive: true });
  try {
    return await currentKernel();
  } catch (cause) {
    // The usual cause is package lists that are missing, or name a version that has left the archive.
    if (process.getuid?.() !== 0) throw new Error('No kernel for the VM. Try `sudo apt-get update`.', { cause });
    await run(CACHE, 'apt-get', 'update');
    return currentKernel();
  }
}

async function currentKernel(): Promise<string> {
  const name = /Depends: (linux-image-\S+)/.exec(await run(CACHE, 'apt-cache', 'depends', 'linux-image-amd64'))?.[1];
  if (!name) throw new Error('apt does not know linux-image-amd64.');
  const folder = join(CACHE, name);
  if (fs.existsSync(folder)) return folder;

  const work = fs.mkdtempSync(join(CACHE, 'unpacking-'));
  try {
    await unpack(name, work);
    // Two test files may race to here; either's result will do.
    if (!fs.existsSync(folder)) fs.renameSync(join(work, 'kernel'), folder);
  } finally {
    fs.rmSync(work, { recursive: true });
  }
  return folder;
}

async function unpack(name: string, work: string): Promise<void> {
  await run(work, 'apt-get', 'download', name);
  const wanted = ['*/vmlinuz-*', ...MODULES.map((module) => `*/${module}.ko*`)];
  const extract = 'dpkg-deb --fsys-tarfile ./*.deb | tar -xv --wildcards "$@"';
  fs.mkdirSync(join(work, 'kernel/modules'), { recursive: true });
  for (const path of (await run(work, 'sh', '-c', extract, 'sh', ...wanted)).trim().split('\n')) {
    if (path.endsWith('.xz')) await run(work, 'xz', '-d', path);
    const plain = path.replace(/\.xz$/, '');
    const kept = plain.endsWith('.ko') ? join('modules', basename(plain)) : 'vmlinuz';
    fs.renameSync(join(work, plain), join(work, 'kernel', kept));
  }
}
