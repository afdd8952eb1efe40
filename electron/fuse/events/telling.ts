// Which system calls give watchers the events for a change on the host.
import { posix } from 'node:path';
import { systemClock } from '../../base/clock';
import { readMountTable } from '../../base/mount-table';
import type { DirEntry, Stat } from '../../vboxsf/types';
import type { FolderEvent } from '../../vboxsf/watch/differences';
import type { FolderWatch } from '../../vboxsf/watch/folder-watch';
import type { Context } from '../operations/context';
import type { MountSite, Replays } from './replays';

/** A further edit within one step of the host's clock leaves no trace, so a watcher must read only after that. */
const CLOCK_STEP_MS = 20;
/** The time that programs get to set their watches in a new folder, before what is in it is told to all of them. */
const FOLLOW_MS = 250;

export interface Audience {
  watchOn(folder: number): FolderWatch | undefined;
  isWatched(ino: number): boolean;
  foldersAbove(ino: number): number[];
  /** Called before watchers hear that the host has made a folder. */
  onNewFolder(ino: number): void;
}

export class Telling {
  readonly #context: Context;
  readonly #site: MountSite;
  readonly #replays: Replays;
  readonly #audience: Audience;
  /** By new folder: resolves when programs have had the time to follow its announcement. */
  readonly #followed = new Map<number, Promise<void>>();

  constructor(context: Context, site: MountSite, replays: Replays, audience: Audience) {
    this.#context = context;
    this.#site = site;
    this.#replays = replays;
    this.#audience = audience;
  }

  /** It does not reject. */
  async tell(watch: FolderWatch, events: FolderEvent[]): Promise<void> {
    const folders = [watch.ino, ...this.#audience.foldersAbove(watch.ino)];
    await Promise.all([systemClock.sleep(CLOCK_STEP_MS), ...folders.flatMap((ino) => this.#followed.get(ino) ?? [])]);
    for (const event of events) {
      if (event.kind === 'removed') await this.#removed(watch, event);
      else if (event.kind === 'created') await this.#created(watch, event);
      else if (event.kind === 'moved-in') await this.#movedIn(watch, event);
      else await this.#changed(event.kind === 'modified' ? 'write' : 'touch', event.stat);
    }
  }

  async #changed(kind: 'write' | 'touch', { ino, type, isJunction }: Stat): Promise<void> {
    // Its inode is that of the folder behind it.
    if (isJunction) return;
    // A program that has the file open must find none of the old pages when it reads at the event.
    if (type === 'file') await this.#context.notices.inode(ino, 'data');
    await this.#replays.play({ kind, ino });
  }

  async #created(watch: FolderWatch, { name, stat }: DirEntry): Promise<void> {
    const place = this.#placeIn(watch, name);
    if (stat.type === 'directory') {
      const { ino } = stat;
      this.#audience.onNewFolder(ino);
      const announce = async () => {
        if (!(await this.#holdsMount(ino))) await this.#replays.play({ kind: 'mkdir', ino, ...place });
      };
      const announced = announce();
      const followed = announced.then(() => systemClock.sleep(FOLLOW_MS)).then(() => void this.#followed.delete(ino));
      this.#followed.set(ino, followed);
      return announced;
    }
    // Of all calls that make a name, this one sends no other event.
    const isTold = await this.#replays.play({ kind: 'symlink', ...place });
    if (isTold && stat.type === 'file') await this.#changed('write', stat);
  }

  async #removed(watch: FolderWatch, { name, stat: { ino, type } }: DirEntry): Promise<void> {
    const inside = this.#context.mount.recall(ino)?.place ? undefined : this.#audience.watchOn(ino);
    if (inside) for (const entry of await inside.takeEntries()) await this.#removed(inside, entry);
    const kind = type === 'directory' ? 'rmdir' : 'unlink';
    if (!(await this.#replays.play({ kind, old: ino, ...this.#placeIn(watch, name) }))) await this.#endWatch(kind, ino);
  }

  async #movedIn(watch: FolderWatch, { name, stat, from, replaced }: FolderEvent & { kind: 'moved-in' }) {
    const isTold = await this.#replays.play({
      kind: 'rename',
      from: from && { name: from.name, old: from.stat.ino },
      replaced: replaced?.ino,
      ...this.#placeIn(watch, name),
      isStillTrue: () => !watch.isOvertaken(name) && !(from && watch.isOvertaken(from.name)),
    });
    if (!isTold) {
      if (from) await this.#removed(watch, from);
      if (replaced) await this.#endWatch('unlink', replaced.ino);
      return this.#created(watch, { name, stat });
    }
    // Under its new name the file is a new inode, which a watch on the old one would never hear of.
    if (from) await this.#endWatch('unlink', from.stat.ino);
    // The writing itself went unseen, under a name that is gone.
    if (stat.type === 'file' && (replaced ?? !from)) await this.#changed('write', stat);
  }

  /** Tells the watchers of a dead inode, and nobody else, that it is deleted. */
  async #endWatch(kind: 'unlink' | 'rmdir', old: number): Promise<void> {
    if (!this.#audience.isWatched(old)) return;
    await this.#replays.play({ kind, old, folder: undefined, name: 'gone', isStillTrue: () => true });
  }

  /** Where only some entries are watched, the folder itself need not hear. */
  #placeIn(watch: FolderWatch, name: string) {
    const isNeeded = watch.names === undefined || this.#context.mount.fs.pathOf(watch.ino) !== undefined;
    return { folder: isNeeded ? watch.ino : undefined, name, isStillTrue: () => !watch.isOvertaken(name) };
  }

  /** To be made, a name must first be found absent, and the kernel would then unmount whatever is mounted there. */
  async #holdsMount(folder: number): Promise<boolean> {
    const { mount, nodes } = this.#context;
    const path = nodes.known.has(folder) ? mount.fs.pathOf(folder) : undefined;
    if (path === undefined) return false;
    const prefix = posix.join(await this.#site.presentPoint(), path, '/');
    return (await readMountTable()).some(({ point }) => `${point}/`.startsWith(prefix));
  }
}
