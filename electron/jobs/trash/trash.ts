// Which trash takes what, by the freedesktop.org specification. Nothing is ever copied to reach a trash.
import { constants } from 'node:fs';
import { homedir } from 'node:os';
import { ignoring } from '../../base/errors';
import { explain, type Explanation } from '../../base/explain';
import { mountHolding } from '../../base/mount-table';
import { guestMounts } from '../../volumes/guest/mounts';
import { baseName, isWithin, joinPath, type Location } from '../../volumes/location';
import {
  childPlace,
  formatPlace,
  locationOf,
  lstatIfPresent,
  parentPlace,
  withFolder,
  type Place,
  type Resolve,
} from '../../volumes/volume';
import { refusal, refuseRoot } from '../work/failures';
import { MountedCans } from './mounted-cans';
import { TrashCan } from './trash-can';
import type { TrashEntry } from '../types';

const STICKY = 0o1000;
const WRITE_AND_ENTER = constants.W_OK | constants.X_OK;

const uid = String(process.getuid?.());

/** The folder itself, or the nearest one above it that exists. */
async function nearestExisting(place: Place): Promise<Place> {
  const stat = await place.volume.stat(place.path).catch(ignoring('ENOENT'));
  return stat || place.path === '/' ? place : nearestExisting(parentPlace(place));
}

const deviceAt = async ({ volume, path }: Place): Promise<number | undefined> =>
  (await volume.stat(path)).hostId?.device;

export class Trash {
  readonly #resolve: Resolve;
  readonly #dataHome: string;
  readonly #mounted = new MountedCans((point) => this.#existingCansAt(point));

  constructor(resolve: Resolve, dataHome: string) {
    this.#resolve = resolve;
    this.#dataHome = dataHome;
  }

  /** Undefined if the entry can go to a trash. It changes nothing. */
  async whyNot(location: Location): Promise<Explanation | undefined> {
    try {
      const place = await this.#resolve(location);
      const parent = await withFolder(parentPlace(place), (folder) => this.#resolve(folder.location));
      await this.canFor(place.path === '/' ? place : childPlace(parent, baseName(place.path)));
      return undefined;
    } catch (error) {
      return explain(error);
    }
  }

  /** What is in the guest's trashes and in those of the shares named, newest first. */
  async list(shares: string[]): Promise<{ entries: TrashEntry[]; problems: Explanation[] }> {
    const lists: TrashEntry[][] = [];
    const problems: Explanation[] = [];
    const seen = new Set<string>();
    const listAll = async (cans: Promise<TrashCan[]>): Promise<void> => {
      try {
        for (const can of await cans) {
          const id = (await lstatIfPresent(can.files))?.hostId;
          const key = id ? `${id.device}:${id.inode}` : formatPlace(can.folder);
          if (seen.has(key) || !(await can.isSound())) continue;
          seen.add(key);
          const listed = await can.list(homedir());
          lists.push(listed.entries);
          problems.push(...listed.problems.map(explain));
        }
      } catch (error) {
        problems.push(explain(error));
      }
    };
    for (const share of shares) await listAll(this.#resolve({ share, path: '/' }).then(cansAt));
    await listAll(this.#homeCan().then((can) => [can]));
    for (const found of await this.#mounted.byMount()) {
      if (found.status === 'fulfilled') await listAll(Promise.resolve(found.value));
      else problems.push(explain(found.reason));
    }
    return { entries: lists.flat().sort((a, b) => (b.deletedAtMs ?? 0) - (a.deletedAtMs ?? 0)), problems };
  }

  /** The trash that would take the entry, which may not exist yet. */
  async canFor(place: Place): Promise<TrashCan> {
    refuseRoot('trash', locationOf(place));
    await place.volume.lstat(place.path);
    return this.canAround(place);
  }

  /** The same for a name, whatever has it. */
  async canAround(place: Place): Promise<TrashCan> {
    const parent = parentPlace(place);
    await place.volume.access(parent.path, WRITE_AND_ENTER);
    const device = await deviceAt(parent);
    for (const can of await this.#cansAround(parent)) {
      const existing = await nearestExisting(can.files).catch(ignoring('EACCES', 'ENOTDIR'));
      if (existing?.volume.share !== place.volume.share || (await deviceAt(existing)) !== device) continue;
      if (isWithin(can.folder.path, place.path) || isWithin(place.path, can.folder.path)) {
        throw refusal(
          'EINVAL',
          'trash',
          locationOf(place),
          'It is part of the trash, or holds it.',
          'Delete it for good instead.',
        );
      }
      const isWritable = await existing.volume
        .access(existing.path, WRITE_AND_ENTER)
        .then(() => true, ignoring('EACCES', 'EPERM', 'EROFS'));
      if (isWritable && (await can.isSound())) return can;
    }
    throw refusal(
      'ENOTSUP',
      'trash',
      locationOf(place),
      'There is no trash on its disk that you can write to.',
      'It can only be deleted for good.',
    );
  }

  /** The trash that an entry lies in. */
  async canHolding(stored: Place): Promise<TrashCan> {
    const { path } = parentPlace(stored);
    for (const can of await this.#cansAround(parentPlace(stored))) {
      if (can.files.path === path && can.files.volume.share === stored.volume.share && (await can.isSound()))
        return can;
    }
    throw refusal('EINVAL', 'find', locationOf(stored), 'It is not an entry of a trash.', 'Choose it from the trash.');
  }

  async describe(stored: Place): Promise<TrashEntry> {
    const entry = { name: baseName(stored.path), stat: await stored.volume.lstat(stored.path) };
    return (await this.canHolding(stored)).describe(entry, homedir());
  }

  async #homeCan(): Promise<TrashCan> {
    const named = await this.#resolve({ share: null, path: joinPath(this.#dataHome, 'Trash') });
    const { volume, path } = await nearestExisting(named);
    const real = (await volume.realpath(path)).replace(/^\/$/, '') + named.path.slice(path === '/' ? 0 : path.length);
    return new TrashCan({ volume, path: real }, undefined);
  }

  /** In the order of preference. */
  async #cansAround({ volume, path }: Place): Promise<TrashCan[]> {
    if (!volume.capabilities.guestPaths) return cansAt({ volume, path: '/' });
    const top = mountHolding(await guestMounts(), path)?.point ?? '/';
    return [await this.#homeCan(), ...(await cansAt({ volume, path: top }))];
  }

  /** A mount that may not be looked into has no trash of ours, and is not worth a complaint. */
  async #existingCansAt(point: string): Promise<TrashCan[]> {
    try {
      const cans = await cansAt(await this.#resolve({ share: null, path: point }));
      const stats = await Promise.all(cans.map(({ files }) => lstatIfPresent(files)));
      return cans.filter((_, index) => stats[index]);
    } catch {
      return [];
    }
  }
}

/** A shared `.Trash` counts only with the sticky bit, which a host never shows. */
async function cansAt(top: Place): Promise<TrashCan[]> {
  const shared = childPlace(top, '.Trash');
  const stat = top.volume.capabilities.mapsModes ? undefined : await lstatIfPresent(shared);
  const folders = stat?.type === 'directory' && stat.mode & STICKY ? [childPlace(shared, uid)] : [];
  return [...folders, childPlace(top, `.Trash-${uid}`)].map((folder) => new TrashCan(folder, top.path));
}
