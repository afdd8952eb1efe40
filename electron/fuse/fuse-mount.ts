// A share, mounted on a folder for other programs. server.ts has the rules on caching and deadlock.
import { FsError, hasCode, stated } from '../base/errors';
import type { GuestMount } from '../base/mount-table';
import { retryBriefly } from '../base/retry';
import type { Mount } from '../vboxsf/mount';
import { KernelDevice } from './device';
import { mayOpenToOthers, type Fusermount, type MountFlags } from './fusermount';
import { ourMountOn, presentPointOf } from './mount-point';
import { programsUsing } from './processes';
import { Server, type ServerSettings } from './server';

const MAX_PROGRAMS_NAMED = 5;

/** Who keeps any of the paths busy, in words, as far as /proc shows. */
export async function describeUsers(paths: string[]): Promise<string | undefined> {
  const programs = (await Promise.all(paths.map(programsUsing))).flat().map(({ name, pid }) => `${name} (${pid})`);
  if (programs.length === 0) return undefined;
  const others = programs.length - MAX_PROGRAMS_NAMED;
  return programs.slice(0, MAX_PROGRAMS_NAMED).join(', ') + (others > 0 ? ` and ${others} more` : '');
}

function kernelFlagsFor({ options, readOnly }: Mount, isOpenToOthers: boolean): MountFlags {
  return {
    // The kernel would refuse the calls by which events are replayed. The server then enforces `ro` alone.
    readOnly: options.readOnly && !options.watch,
    exec: options.exec,
    isOpenToOthers,
    // A kernel that checks modes also answers `access` by itself, and would call a read-only file system writable.
    checksModes: options.metadata && isOpenToOthers && !readOnly,
  };
}

const presentPoint = async (entry: GuestMount | undefined, firstPoint: string): Promise<string> =>
  (entry && (await presentPointOf(entry))) ?? firstPoint;

export class FuseMount {
  readonly #fusermount: Fusermount;
  readonly #mount: Mount;
  readonly #flags: MountFlags;
  readonly #server: Server;
  readonly #entry: GuestMount | undefined;
  #hasEnded = false;
  /** Resolves once it is unmounted, by us or by anyone, and every file is closed. */
  readonly ended: Promise<void>;

  private constructor(
    fusermount: Fusermount,
    mount: Mount,
    readonly point: string,
    flags: MountFlags,
    server: Server,
    entry: GuestMount | undefined,
  ) {
    this.#entry = entry;
    this.#fusermount = fusermount;
    this.#mount = mount;
    this.#flags = flags;
    this.#server = server;
    this.ended = server.ended.then(() => void (this.#hasEnded = true));
  }

  /** `point` is a real path. */
  static async start(
    fusermount: Fusermount,
    mount: Mount,
    point: string,
    settings: Omit<ServerSettings, 'isOpenToOthers' | 'checksModes' | 'site'>,
  ): Promise<FuseMount> {
    const flags = kernelFlagsFor(mount, await mayOpenToOthers());
    const device = new KernelDevice(await fusermount.mount(point, mount.share.name, flags));
    const entry = await ourMountOn(point);
    const site = { point, minor: entry?.minor ?? 0, presentPoint: () => presentPoint(entry, point) };
    const { isOpenToOthers, checksModes } = flags;
    const server = new Server(mount, device, { ...settings, isOpenToOthers, checksModes, site });
    return new FuseMount(fusermount, mount, point, flags, server, entry);
  }

  get share(): string {
    return this.#mount.share.name;
  }

  /** As the kernel has them. */
  get flags(): MountFlags {
    return this.#flags;
  }

  /** Only root can change `ro` or `noexec` in the kernel without unmounting. */
  get hasOutdatedFlags(): boolean {
    const { readOnly, exec, checksModes } = kernelFlagsFor(this.#mount, this.#flags.isOpenToOthers);
    return readOnly !== this.#flags.readOnly || exec !== this.#flags.exec || checksModes !== this.#flags.checksModes;
  }

  /** The server can enforce either flag by itself, but cannot lift the kernel's. */
  get isStricterThanOptions(): boolean {
    const { readOnly, exec } = kernelFlagsFor(this.#mount, this.#flags.isOpenToOthers);
    return (this.#flags.readOnly && !readOnly) || (!this.#flags.exec && exec);
  }

  optionsChanged(): Promise<void> {
    return this.#server.optionsChanged();
  }

  flush(): Promise<void> {
    return this.#server.flush();
  }

  async users(): Promise<string | undefined> {
    return describeUsers([await this.#presentPoint()]);
  }

  /** Whether a folder above it has been renamed, so that it is no longer at `point`. */
  async hasMoved(): Promise<boolean> {
    return (await this.#presentPoint()) !== this.point;
  }

  /** EBUSY if /proc shows a program that uses it. */
  async checkUnused(): Promise<void> {
    const users = await this.users();
    if (users) throw this.#inUseBy(users);
  }

  /** Flushes first. Rejects with EBUSY, and stays mounted, while a program uses it. */
  async unmount(): Promise<void> {
    await this.flush();
    if (!(await this.unmountIfIdle())) throw this.#inUseBy((await this.users()) ?? 'a program');
  }

  /** An idle mount has nothing to flush, as every close has done so. */
  async unmountIfIdle(): Promise<boolean> {
    const point = await this.#presentPoint();
    const unmount = async () => {
      if (!this.#hasEnded) await this.#fusermount.unmount(point);
    };
    try {
      // A program that lists the trash or the disks steps into every mount for a moment.
      await retryBriefly(() => this.#server.whileIdle(unmount));
    } catch (error) {
      if (hasCode(error, 'EBUSY')) return false;
      // Somebody else has detached it, and the programs that were inside still are.
      if (await ourMountOn(point)) throw error;
    }
    // A copy of the mount in a sandbox would otherwise keep the connection for ever.
    await this.#stop();
    return true;
  }

  /** Takes it out of its folder. The programs that use it go on, and it ends with the last of them. */
  async detach(): Promise<void> {
    const point = await this.#presentPoint();
    if (!this.#hasEnded && (await ourMountOn(point))) await this.#fusermount.unmount(point, { detach: true });
  }

  /** Unmounts whoever uses it. What they have written is flushed, and their next call fails. */
  async forceUnmount(): Promise<void> {
    try {
      await this.detach();
      await this.flush();
    } finally {
      await this.#stop();
    }
  }

  #presentPoint(): Promise<string> {
    return presentPoint(this.#entry, this.point);
  }

  #inUseBy(users: string): FsError {
    const reason = stated(`It is in use by ${users}.`, 'Close the files there, and leave its folders.');
    return new FsError('EBUSY', { operation: 'unmount', path: this.point, reason });
  }

  async #stop(): Promise<void> {
    await this.#server.stop();
    await this.ended;
  }
}
