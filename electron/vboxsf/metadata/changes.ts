// chmod, chown, and the set-id bits of a file that is written.
import { hasCode } from '../../base/errors';
import { OWNER_READ_WRITE, PERMISSION_BITS, typeOfMode } from '../attributes';
import { failure } from '../names';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import type { Walk } from '../tree/walk';
import type { AttributeChange, Credentials, Kept, Stat } from '../types';
import { WRITE_BITS, type Records } from './records';
import { mayTakeName, MODE_BITS, modeAfterWrite, outcomeOf } from './rules';
import type { SpecialFiles } from './special-files';
import { isGuestOnly } from './special-info';
import type { Record } from './store/format';

const OWNER_ALL = 0o700;

type Caller = Pick<Walk, 'credentials' | 'origin'>;
type SetOnHost = (change: AttributeChange) => Promise<unknown>;

/** The host gets the permission bits, so that a private file is private there. Its user, who is us, keeps all rights. */
export const modeForHost = (modeWithType: number): number =>
  (modeWithType & PERMISSION_BITS) | (typeOfMode(modeWithType) === 'directory' ? OWNER_ALL : OWNER_READ_WRITE);

export class Changes {
  readonly #sb: Superblock;
  readonly #records: Records;
  readonly #specials: SpecialFiles;

  constructor(sb: Superblock, records: Records, specials: SpecialFiles) {
    this.#sb = sb;
    this.#records = records;
    this.#specials = specials;
  }

  async setattr(caller: Caller, inode: Inode, change: AttributeChange, setOnHost: SetOnHost): Promise<Stat> {
    const sb = this.#sb;
    sb.checkWritable();
    const kept = outcomeOf(caller.credentials, this.#records.shown(inode), change);
    if (isGuestOnly(inode.info)) this.#specials.change(inode, kept, change);
    else if (change.successorOf) await this.#succeed(caller.credentials, inode, change.successorOf, change, setOnHost);
    else await this.#change(inode, kept, change, setOnHost);
    sb.announce({ kind: 'attributes', ino: inode.ino, origin: caller.origin });
    return sb.stat(inode);
  }

  beforeWrite(writer: Credentials, inode: Inode): void {
    const now = this.#records.shown(inode);
    const mode = modeAfterWrite(writer, now);
    if (mode === now.mode) return;
    this.#records.amend(inode, { mode: mode & MODE_BITS });
    // With no origin, because a kernel that asked for the write does not expect it.
    this.#sb.announce({ kind: 'attributes', ino: inode.ino, origin: undefined });
  }

  async #change(inode: Inode, kept: Kept, change: AttributeChange, setOnHost: SetOnHost): Promise<void> {
    const { atimeNs, mtimeNs, dosBits } = change;
    const needsHost = atimeNs !== undefined || mtimeNs !== undefined || dosBits !== undefined;
    if (inode.isLink && kept.mode !== undefined)
      throw failure('ENOTSUP', { kind: 'not-in-protocol', feature: 'way to change a link' });
    const mode =
      change.mode === undefined || inode.type === 'other' ? undefined : this.#hostModeFor(inode, change.mode);
    const hostModeBefore = inode.info.mode;
    if (needsHost || mode !== undefined) {
      await setOnHost({ atimeNs, mtimeNs, dosBits, mode }).catch((error: unknown) => {
        if (needsHost || !hasCode(error, 'EPERM', 'EACCES', 'ETXTBSY')) throw error;
      });
    }
    const fields: Partial<Record> = { ...kept };
    if (kept.mode !== undefined && this.#records.of(inode)?.isDoubted) fields.isDoubted = false;
    if (mode !== undefined) fields.hostMode = inode.info.mode & PERMISSION_BITS;
    try {
      if (Object.keys(fields).length > 0) this.#records.amend(inode, fields);
    } catch (error) {
      // A chmod that fails must not have opened the file on the host.
      if (mode !== undefined) await setOnHost({ mode: hostModeBefore }).catch(() => undefined);
      throw error;
    }
  }

  /** A file that is read-only on the host stays so until somebody may write to it. */
  #hostModeFor({ info, type }: Inode, mode: number): number {
    const forHost = modeForHost((info.mode & ~PERMISSION_BITS) | (mode & PERMISSION_BITS));
    return type === 'file' && !((info.mode | mode) & WRITE_BITS) ? forHost & ~WRITE_BITS : forHost;
  }

  /** A save that renames a new file over the old one must come to the same as a write to the old one. */
  async #succeed(
    caller: Credentials,
    inode: Inode,
    original: NonNullable<AttributeChange['successorOf']>,
    change: AttributeChange,
    setOnHost: SetOnHost,
  ): Promise<void> {
    await setOnHost({ ...change, mode: original.hostMode });
    const folder = inode.dentry && this.#records.shown(inode.dentry.directory);
    // The rename will be refused, and the caller must then be able to remove its own file.
    if (folder && !mayTakeName(caller, folder, original)) return;
    const { mode: keptMode, uid, gid } = original.kept ?? {};
    const mode = keptMode === undefined ? undefined : modeAfterWrite(caller, original) & MODE_BITS;
    const hostMode = mode === undefined ? undefined : inode.info.mode & PERMISSION_BITS;
    this.#records.replace(inode, { mode, hostMode, uid, gid });
  }
}
