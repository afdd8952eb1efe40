// The option `metadata`: the guest keeps what the host cannot store. A mount without the option has none of this.
//
// Glossary
//   store         What is kept of one share, in a log that all of the user's processes share: store/.
//   record        The mode and owner of an entry that the host has. It goes by path: records.ts.
//   special file  A pipe, socket or device node, which exists in the store alone: special-files.ts.
//   sighting      An answer of the host about a name. It may end a record: sightings.ts.
//   move          A rename whose outcome the store has yet to hear of: moves.ts.
//
// The store is read and written without an await, so it needs no place in the lock order. It is brought up to date at
// the start of each system call, and again after each sighting.
import { constants } from 'node:fs';
import { stated, type Reason } from '../../base/errors';
import { currentUmask } from '../../base/umask';
import type { ObjectInfo } from '../../shfl/structures';
import { allows, PERMISSION_BITS, typeOfMode } from '../attributes';
import { failure } from '../names';
import type { Superblock } from '../superblock';
import { NEVER, type Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Credentials, Ownership } from '../types';
import { Changes } from './changes';
import { Moves } from './moves';
import { Records } from './records';
import { checkMayTakeName, describeOwnership, MODE_BITS, ownershipOfNew } from './rules';
import { Sightings } from './sightings';
import { SpecialFiles } from './special-files';
import { isGuestOnly } from './special-info';
import type { Edit } from './store/format';
import { namesIn } from './store/path-tree';
import { Store, type StoreHome } from './store/store';

export class Metadata {
  readonly records: Records;
  readonly sightings: Sightings;
  readonly moves: Moves;
  readonly specials: SpecialFiles;
  readonly changes: Changes;
  readonly #sb: Superblock;
  readonly #store: Store;
  readonly #umask = currentUmask();

  constructor(sb: Superblock, folder: string, onNotice: StoreHome['onNotice']) {
    this.#sb = sb;
    const store = new Store(folder, onNotice, sb.resources.clock, (edit) => this.#heed(edit));
    this.#store = store;
    this.records = new Records(sb, store);
    this.moves = new Moves(sb, store, this.records);
    this.sightings = new Sightings(sb, store, this.records, () => this.catchUp());
    this.specials = new SpecialFiles(sb, store, this.records);
    this.changes = new Changes(sb, this.records, this.specials);
  }

  /** Takes in what other processes have done. */
  catchUp(): Promise<unknown> | undefined {
    this.#store.catchUp();
    return this.moves.settle();
  }

  /** Why the caller is turned away, if what is kept is the cause. */
  refusal(inode: Inode): Reason | undefined {
    const shown = this.records.shown(inode);
    const isKept = Object.values(shown.kept).some((value) => value !== undefined);
    if (!isKept && !this.#store.isAfterDamage) return undefined;
    const subject = inode.type === 'directory' ? `The folder ${this.#sb.location(this.#sb.names.pathOf(inode))}` : 'It';
    return stated(`${subject} has ${describeOwnership(shown)}.`, 'Change that with chmod or chown.');
  }

  /** `mode` has its type bits. */
  ownershipOfNew(caller: Credentials, { directory }: Place, mode: number): Ownership {
    const umask = caller.isThisProcess ? this.#umask : 0;
    return ownershipOfNew(caller, this.records.shown(directory), mode & ~umask);
  }

  /** For an entry that the host has just made. Nothing of an earlier one with that name is left. */
  async made(place: Place, info: ObjectInfo, { mode, uid, gid }: Ownership): Promise<void> {
    await this.catchUp();
    const { records } = this;
    const record = {
      type: typeOfMode(info.mode),
      id: records.idOf(info),
      mode: typeOfMode(mode) === 'symlink' ? undefined : mode & MODE_BITS,
      hostMode: info.mode & PERMISSION_BITS,
      uid,
      gid,
    };
    const earlier = records.nodeAt(place);
    const kin = records.nodeAt(place.directory)?.kinOf(place.name) ?? [];
    const outdated = kin.filter((node) => node === earlier || node.record?.absent);
    this.#store.commit(...outdated.map(({ path }): Edit => ({ do: 'clear', path })), {
      do: 'set',
      path: records.pathAsSpelt(place),
      record,
    });
  }

  /** For a name that is about to be removed, renamed or replaced. */
  checkMayTakeName(caller: Credentials, directory: Inode, entry: Inode): void {
    checkMayTakeName(caller, this.records.shown(directory), this.records.shown(entry));
  }

  /** A folder that gets another parent has its `..` changed. */
  checkMayReparent(caller: Credentials, folder: Inode): void {
    if (!allows(this.records.shown(folder), caller, constants.W_OK)) throw failure('EACCES', this.refusal(folder));
  }

  removed(place: Place): void {
    const node = this.records.nodeAt(place);
    if (node) this.#store.note([{ do: 'clear', path: node.path }]);
  }

  flush(): Promise<void> {
    return this.#store.flush();
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  /** When the option is turned on or off, special files come or go, and each name must be sighted anew. */
  doubtNames(directory = this.#sb.names.root): void {
    const { names } = this.#sb;
    for (const dentry of [...(directory.children?.values() ?? [])]) {
      const { inode } = dentry;
      dentry.learntAtMs = NEVER;
      if (inode && isGuestOnly(inode.info)) names.disown(inode);
      else if (inode) this.doubtNames(inode);
    }
  }

  /** To be told of another process's edit before it is applied. */
  #heed(edit: Edit): void {
    if (edit.do === 'begin-move') return;
    if (edit.do !== 'end-move') return this.#doubt(edit.path);
    const move = this.#store.tree.moves.get(edit.token);
    if (move) for (const path of [move.from, move.to]) this.#doubt(path);
  }

  #doubt(path: string): void {
    const { names } = this.#sb;
    let inodes = [names.root];
    let dentries: ReturnType<typeof names.kinOf> = [];
    for (const name of namesIn(path)) {
      const places = inodes.map((directory) => ({ directory, name }));
      dentries = places.flatMap((place) => [names.peek(place) ?? [], names.kinOf(place)].flat());
      inodes = dentries.flatMap(({ inode }) => inode ?? []);
    }
    for (const dentry of dentries) dentry.learntAtMs = NEVER;
    for (const inode of inodes) {
      // It keeps the record that it has now, should it turn out to have lost its name.
      this.records.of(inode);
      inode.learntAtMs = NEVER;
      this.#sb.announce({ kind: 'attributes', ino: inode.ino, origin: undefined });
    }
  }
}
