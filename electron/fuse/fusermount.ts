// Mounting without root. `fusermount3` opens /dev/fuse, mounts it, and passes the descriptor back over a socket.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants } from 'node:fs';
import { access, readFile } from 'node:fs/promises';
import { delimiter, isAbsolute, join } from 'node:path';
import { FsError, stated, toFsError, type Reason } from '../base/errors';
import { GANGWAY_MOUNT_TYPE } from '../base/mount-table';
import { homeFolder } from '../base/xdg';
import { allowedFolders, refusalOf } from './confinement';
import { receiveDescriptor, socketPair } from './system-calls';

const DEVICE = '/dev/fuse';
const SOCKET_FD = 3;
const SUBTYPE = GANGWAY_MOUNT_TYPE.slice('fuse.'.length);

export interface MountFlags {
  readOnly: boolean;
  exec: boolean;
  isOpenToOthers: boolean;
  /** The kernel opens a pipe and connects to a socket without asking us, so only it can keep other users out of one. */
  checksModes: boolean;
}

const can = (path: string, mode: number) =>
  access(path, mode).then(
    () => true,
    () => false,
  );

const missing = (cause: string, remedy: string) =>
  new FsError('ENOTSUP', { operation: 'mount', reason: stated(cause, remedy) });

/** A share's name is data. In an option list, a comma would start another option. */
const optionValue = (text: string) => text.replace(/[\\,]/g, '\\$&').replace(/\p{Control}/gu, '?');

/** fusermount3 has its own words for a folder's modes. These are the kernel's, and it runs as root. */
const DENIED_BY_POLICY = /mount failed: Permission denied/;

async function whyRefused(point: string, complaint = 'nothing'): Promise<Reason> {
  const said = `fusermount3 said: ${complaint}.`;
  if (!DENIED_BY_POLICY.test(complaint)) return stated(said, 'Choose an empty folder of your own.');
  const folders = await allowedFolders(homeFolder());
  return (
    (folders && refusalOf(point, folders)) ??
    stated(
      `${said} AppArmor may confine it to certain folders, as on Ubuntu.`,
      'Choose one in your home folder, /mnt, /media or /tmp.',
    )
  );
}

/** Root may always open a mount to other users, and anyone may if the administrator has said so. */
export async function mayOpenToOthers(): Promise<boolean> {
  if (process.getuid?.() === 0) return true;
  return /^\s*user_allow_other\s*$/m.test(await readFile('/etc/fuse.conf', 'utf8').catch(() => ''));
}

export class Fusermount {
  readonly #program: string;

  /** Absolute, because a search of PATH at the time of unmounting could lead into the mount. */
  private constructor(program: string) {
    this.#program = program;
  }

  /** Rejects with what to install, or to mend. */
  static async find(): Promise<Fusermount> {
    const folders = (process.env.PATH ?? '/usr/bin:/bin').split(delimiter).filter((folder) => isAbsolute(folder));
    for (const program of folders.map((folder) => join(folder, 'fusermount3'))) {
      if (!(await can(program, constants.X_OK))) continue;
      if (!(await can(DEVICE, constants.F_OK)))
        throw missing(`There is no ${DEVICE}.`, 'Load the FUSE module: sudo modprobe fuse');
      if (!(await can(DEVICE, constants.R_OK | constants.W_OK)))
        throw missing(`Your account may not open ${DEVICE}.`, `Give it its usual mode: sudo chmod 666 ${DEVICE}`);
      return new Fusermount(program);
    }
    throw missing(
      'FUSE is not installed: there is no fusermount3.',
      'Install the package fuse3: sudo apt install fuse3',
    );
  }

  /** Gives the open device. The mount does nothing until that is served. */
  async mount(
    point: string,
    share: string,
    { readOnly, exec, isOpenToOthers, checksModes }: MountFlags,
  ): Promise<number> {
    const options = [
      `fsname=${optionValue(share)}`,
      `subtype=${SUBTYPE}`,
      readOnly ? 'ro' : 'rw',
      exec ? 'exec' : 'noexec',
      ...(isOpenToOthers ? ['allow_other'] : []),
      ...(checksModes ? ['default_permissions'] : []),
    ];
    const { ours, theirs } = socketPair();
    try {
      const complaint = await this.#run(['-o', options.join(','), '--', point], theirs);
      const fd = receiveDescriptor(ours);
      if (fd !== undefined) return fd;
      throw new FsError('EPERM', { operation: 'mount on', path: point, reason: await whyRefused(point, complaint) });
    } finally {
      closeSync(ours);
      closeSync(theirs);
    }
  }

  /** EBUSY while a program uses the mount, unless `detach` takes it from under them. */
  async unmount(point: string, { detach = false } = {}): Promise<void> {
    const complaint = await this.#run([detach ? '-uz' : '-u', '--', point]);
    if (complaint === undefined) return;
    const reason = stated(`fusermount3 said: ${complaint}.`, 'Try again.');
    throw new FsError(/resource busy$/i.test(complaint) ? 'EBUSY' : 'EIO', {
      operation: 'unmount',
      path: point,
      reason,
    });
  }

  /** Gives what it said, if it failed. */
  async #run(args: string[], socket?: number): Promise<string | undefined> {
    const child = spawn(this.#program, args, {
      cwd: '/',
      env: { LC_ALL: 'C', _FUSE_COMMFD: String(SOCKET_FD) },
      stdio: ['ignore', 'ignore', 'pipe', socket ?? 'ignore'],
      // Out of reach of a Ctrl-C that is meant for us.
      detached: true,
    });
    let said = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => (said += text));
    const [status] = (await once(child, 'close').catch((error: unknown) => {
      throw toFsError(error, { operation: 'run', path: this.#program });
    })) as [number | null];
    return status === 0 ? undefined : said.replaceAll(`${this.#program}: `, '').trim();
  }
}
