// What becomes of a record when the host has changed its entry. The host does not say whether a file was saved by an
// editor, or deleted and made anew, so this goes by what was seen in between:
//
//   the name was never found absent          a save: the record stays
//   absent, and the file is in the folder    a save in progress: the record waits for ten seconds
//   absent, and the file is gone             a deletion: only the permission bits wait, and only for a second
//
// A chmod on the host shows only where it makes the entry private, since no kept mode should undo that.
//
// An answer counts only against what was stored before it was asked for, since another process may be at work too.
import { constants } from 'node:fs';
import { ignoring } from '../../base/errors';
import { NS_PER_MS } from '../../base/units';
import type { DirInfo, ObjectInfo } from '../../shfl/structures';
import { OWNER_READ_WRITE, PERMISSION_BITS, typeOfMode } from '../attributes';
import { isHiddenName } from '../calls/hide';
import { isMarked } from '../junctions/evidence';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import { isUnexamined, Listing } from '../tree/listing';
import type { Place } from '../tree/name-cache';
import { storedEntriesIn } from '../tree/stored-names';
import type { Records } from './records';
import { SPECIAL_BITS } from './rules';
import { infoOf } from './special-info';
import type { Edit, Record } from './store/format';
import type { Node } from './store/path-tree';
import type { Store } from './store/store';

const { S_IRGRP, S_IROTH, S_IRWXG, S_IRWXO } = constants;
const SAVE_MS = 10_000;
const DELETION_MS = 1000;

/** What a stranger may inherit. On a host without modes, nothing else keeps the new contents private. */
const permissionsOnly = ({ type, id, mode, hostMode, isDoubted }: Record): Record => ({
  type,
  id,
  mode: mode === undefined ? undefined : mode & ~SPECIAL_BITS,
  hostMode,
  isDoubted,
});

/** Group or others lose every right if the host has taken away their right to read. */
function editForChmod(path: string, { type, id, mode = 0, hostMode = 0 }: Record, info: ObjectInfo): Edit | undefined {
  const taken = mode & hostMode & ~info.mode;
  const closed = (taken & S_IRGRP ? S_IRWXG : 0) | (taken & S_IROTH ? S_IRWXO : 0);
  if (!closed) return undefined;
  return { do: 'amend', path, record: { type, id, mode: mode & ~closed, hostMode: info.mode & PERMISSION_BITS } };
}

/** `sameId` is the entry of the folder that has the missing file's id. */
function editForAbsent(
  { path, name, record }: Node,
  folder: ObjectInfo | undefined,
  sameId: DirInfo | undefined,
): Edit | undefined {
  const forget = { do: 'forget', path, ifId: record?.id } as const;
  if (record?.absent) return Date.now() > record.absent.untilMs ? forget : undefined;
  if (record?.type !== 'file' || !folder) return forget;
  // A file that is made after a deletion often gets the freed number, but is no older than the folder's last change.
  const isSave = sameId !== undefined && (sameId.name.includes(name) || sameId.info.mtime < folder.mtime);
  const waitMs = isSave ? SAVE_MS : DELETION_MS;
  const absent = { untilHostNs: String(folder.ctime + BigInt(waitMs) * NS_PER_MS), untilMs: Date.now() + waitMs };
  return { do: 'set', path, ifId: record.id, record: { ...(isSave ? record : permissionsOnly(record)), absent } };
}

export class Sightings {
  readonly #sb: Superblock;
  readonly #store: Store;
  readonly #records: Records;
  readonly #catchUp: () => Promise<unknown> | undefined;

  constructor(sb: Superblock, store: Store, records: Records, catchUp: () => Promise<unknown> | undefined) {
    this.#sb = sb;
    this.#store = store;
    this.#records = records;
    this.#catchUp = catchUp;
  }

  /** To be told what a lookup found, before the name cache is. Gives what has the name in the guest. */
  async lookedUp(place: Place, info: ObjectInfo | undefined, tick: number): Promise<ObjectInfo | undefined> {
    await this.#catchUp();
    if (info) return this.#found(place, info, tick).then(() => info);
    const node = this.#records.nodeAt(place);
    if (node) await this.#missedByLookup(place.directory, node, tick);
    const special = this.#records.nodeAt(place)?.special;
    return special && infoOf(special);
  }

  /** The same for a part of a listing. */
  async listed(directory: Inode, entries: DirInfo[], tick: number): Promise<void> {
    await this.#catchUp();
    for (const entry of entries) {
      // A junction is listed with times other than those that a lookup gives.
      if (!isUnexamined(entry) && !isMarked(entry.info))
        await this.#found({ directory, name: entry.name }, entry.info, tick);
    }
  }

  /** To be told all that the host has listed. Gives the special files to add to it. */
  async listedAll(directory: Inode, entries: DirInfo[], tick: number): Promise<DirInfo[]> {
    const unlisted = this.#unlisted(directory, entries);
    const gone = unlisted.filter((node) => this.#isAtRest(directory, node));
    await this.#missed(directory, gone, entries, tick);
    return unlisted.flatMap(({ name }) => {
      const special = this.#records.nodeAt({ directory, name })?.special;
      return special ? [{ name, info: infoOf(special) }] : [];
    });
  }

  async #found(place: Place, info: ObjectInfo, tick: number): Promise<void> {
    const node = this.#records.nodeAt(place) ?? (await this.#underOtherSpelling(place, info));
    const inode = this.#sb.names.peek(place)?.inode;
    if (!node && isHiddenName(place.name)) return this.#keepPrivate(place, info);
    const edit = node && this.#editFor(node, info);
    if (edit) {
      // If it is open, the file that had the name keeps its record.
      if (inode) this.#records.of(inode);
      if (!this.#store.tree.isOlderThan(node, tick)) return;
      this.#store.note([edit]);
    }
    if (inode?.isSameObject(info)) this.#records.confirm(inode);
  }

  /** A file that was removed while it was open has left its record and its folder, either of which may have guarded it. */
  #keepPrivate(place: Place, info: ObjectInfo): void {
    if (typeOfMode(info.mode) !== 'file') return;
    const record = { type: 'file', id: this.#records.idOf(info), mode: OWNER_READ_WRITE } as const;
    this.#store.note([{ do: 'set', path: this.#records.pathAsSpelt(place), record }]);
  }

  #editFor(node: Node, info: ObjectInfo): Edit | undefined {
    const { record } = node;
    const [type, id] = [typeOfMode(info.mode), this.#records.idOf(info)];
    // Other options show a link as a file, or as its target.
    if (record?.type === 'symlink' && type !== 'symlink') return undefined;
    const isStranger = record
      ? record.type !== type || (record.absent !== undefined && info.ctime > BigInt(record.absent.untilHostNs))
      : type !== 'directory' && node.hasChildren;
    if (isStranger) return { do: 'forget', path: node.path, ifId: record?.id };
    if (!record) return undefined;
    if (record.id === id && !record.absent) return editForChmod(node.path, record, info);
    const inherited = type === 'file' ? record : permissionsOnly(record);
    const hostMode = info.mode & PERMISSION_BITS;
    return { do: 'set', path: node.path, ifId: record.id, record: { ...inherited, id, hostMode, absent: undefined } };
  }

  /** No table says which names a disk takes for one, so the host is asked. */
  async #underOtherSpelling(place: Place, info: ObjectInfo): Promise<Node | undefined> {
    const { share, names } = this.#sb;
    const { directory } = place;
    for (const { name } of this.#records.nodeAt(directory)?.kinOf(place.name) ?? []) {
      const other = await share.lookup(names.pathOf({ directory, name })).catch(ignoring('EINVAL', 'ENOTDIR'));
      if (!other || this.#records.idOf(other) !== this.#records.idOf(info)) continue;
      this.#records.noteSpelling(place, name);
      return this.#records.nodeAt(place);
    }
    return undefined;
  }

  /** One listing shows whether the file has been set aside, and settles its neighbours too, which often go with it. */
  async #missedByLookup(directory: Inode, node: Node, tick: number): Promise<void> {
    const isNews = node.record?.type === 'file' && !node.record.absent && this.#store.tree.isOlderThan(node, tick);
    const listing = isNews ? await storedEntriesIn(this.#sb, directory).catch(() => undefined) : undefined;
    if (!listing?.isWhole) return this.#missed(directory, [node], listing?.entries ?? [], tick);
    await this.listed(directory, listing.entries, tick);
    const unlisted = this.#unlisted(directory, listing.entries);
    const gone = unlisted.filter((other) => other === node || this.#isAtRest(directory, other));
    await this.#missed(directory, gone, listing.entries, tick);
  }

  #unlisted(directory: Inode, entries: DirInfo[]): Node[] {
    const folder = this.#records.nodeAt(directory);
    if (!folder?.hasChildren) return [];
    const listed = new Set(entries.map(({ name }) => this.#records.nodeAt({ directory, name })));
    return folder.children.filter((node) => !listed.has(node));
  }

  #isAtRest(directory: Inode, { name }: Node): boolean {
    return !this.#sb.nameLocks.isLocked({ directory, name });
  }

  /** `entries` is what the folder holds instead. */
  async #missed(directory: Inode, nodes: Node[], entries: DirInfo[], tick: number): Promise<void> {
    const { share, names } = this.#sb;
    const { tree } = this.#store;
    const gone = nodes.filter((node) => (node.record ?? node.hasChildren) && tree.isOlderThan(node, tick));
    if (gone.length === 0) return;
    const isNews = gone.some(({ record }) => record?.type === 'file' && !record.absent);
    const folder = isNews ? await share.lookup(names.pathOf(directory)) : undefined;
    await this.#catchUp();
    const renamed = folder ? entries.filter((entry) => this.#mayBeJustRenamed(directory, folder, entry)) : [];
    const byId = new Map(renamed.map((entry) => [this.#records.idOf(entry.info), entry]));
    const edits = gone
      .filter((node) => tree.isOlderThan(node, tick))
      .flatMap((node) => editForAbsent(node, folder, node.record && byId.get(node.record.id)) ?? []);
    this.#store.note(edits);
    const deadlines = edits.flatMap((edit) => (edit.do === 'set' ? (edit.record?.absent?.untilMs ?? []) : []));
    if (deadlines.length > 0)
      this.#listAgainAt(
        directory,
        deadlines.reduce((a, b) => Math.max(a, b)),
      );
  }

  /** On Windows an id is a birth time, which all files share that were made in one tick. FAT tells no ctime. */
  #mayBeJustRenamed(directory: Inode, folder: ObjectInfo, { name, info }: DirInfo): boolean {
    if (!this.#sb.share.isWindows) return true;
    const isAtHome = this.#records.nodeAt({ directory, name })?.record?.id === this.#records.idOf(info);
    const isJustTouched = info.ctime > info.mtime && folder.mtime - info.ctime < BigInt(SAVE_MS) * NS_PER_MS;
    return !isAtHome && (isJustTouched || info.ctime <= 0n);
  }

  /** Ends the wait even if no program looks again. */
  #listAgainAt(directory: Inode, atMs: number): void {
    const sb = this.#sb;
    const list = async () => !sb.unmounted && sb.metadata && (await Listing.attempt(sb, directory, () => true));
    sb.resources.clock.after(atMs - Date.now() + 10, () => void sb.pathLock.shared(list));
  }
}
