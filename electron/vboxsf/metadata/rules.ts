// Who may change what, and what becomes of the special bits, as Linux decides it on a local disk.
import { constants } from 'node:fs';
import { stated, type FsError } from '../../base/errors';
import { octal } from '../../base/text';
import { allows, typeOfMode } from '../attributes';
import { failure } from '../names';
import type { AttributeChange, Credentials, Kept, Ownership } from '../types';

const { S_IFMT, S_IXGRP, W_OK } = constants;
const SET_UID = 0o4000;
const SET_GID = 0o2000;
const STICKY = 0o1000;
export const SET_ID_BITS = SET_UID | SET_GID;
export const SPECIAL_BITS = SET_ID_BITS | STICKY;
export const MODE_BITS = 0o7777;

const owns = (caller: Credentials, { uid }: Ownership): boolean => caller.uid === 0 || caller.uid === uid;

const isInGroup = (caller: Credentials, gid: number): boolean => caller.uid === 0 || caller.gids.includes(gid);

const refuse = (cause: string): FsError => failure('EPERM', stated(cause, 'Do it as its owner, or as root.'));

export const describeOwnership = ({ mode, uid, gid }: Ownership): string =>
  `mode ${octal(mode & MODE_BITS)}, owner ${uid} and group ${gid}`;

/** `mode` has its type bits, and has lost the umask. */
export function ownershipOfNew(caller: Credentials, folder: Ownership, mode: number): Ownership {
  const inherits = (folder.mode & SET_GID) !== 0;
  const gid = inherits ? folder.gid : (caller.gids[0] ?? folder.gid);
  if (typeOfMode(mode) === 'directory') mode = (mode & ~SET_ID_BITS) | (inherits ? SET_GID : 0);
  else if (mode & S_IXGRP && !isInGroup(caller, gid)) mode &= ~SET_GID;
  return { mode, uid: caller.uid, gid };
}

/** Setgid without the group's execute bit marks no program, and stays for a member of the group. */
function withoutSetId(caller: Credentials, { mode, gid }: Ownership): number {
  return mode & ~(mode & S_IXGRP || !isInGroup(caller, gid) ? SET_ID_BITS : SET_UID);
}

export const modeAfterWrite = (caller: Credentials, file: Ownership): number =>
  caller.uid === 0 ? file.mode : withoutSetId(caller, file);

export const mayTakeName = (caller: Credentials, folder: Ownership, entry: Ownership): boolean =>
  !(folder.mode & STICKY) || owns(caller, entry) || owns(caller, folder);

export function checkMayTakeName(caller: Credentials, folder: Ownership, entry: Ownership): void {
  if (!mayTakeName(caller, folder, entry)) throw refuse(`It belongs to user ${entry.uid}, and its folder is sticky.`);
}

/** What the change makes of the mode and the owner. Throws if the caller may not make it. */
export function outcomeOf(caller: Credentials, now: Ownership, change: AttributeChange): Kept {
  const { mode, owner, atimeNs, mtimeNs, isTouch } = change;
  const outcome: Kept = {};
  const isOwner = owns(caller, now);
  const notOwner = (what: string) => refuse(`It belongs to user ${now.uid}, who alone may change its ${what}.`);
  if (owner?.uid !== undefined) {
    if (caller.uid !== 0 && !(isOwner && owner.uid === now.uid))
      throw failure('EPERM', stated('Only root may change an owner.', 'Do it as root.'));
    outcome.uid = owner.uid;
  }
  if (owner?.gid !== undefined) {
    if (!isOwner) throw notOwner('group');
    if (owner.gid !== now.gid && !isInGroup(caller, owner.gid))
      throw failure('EPERM', stated(`You are not in the group ${owner.gid}.`, 'Choose one of your own.'));
    outcome.gid = owner.gid;
  }
  if (owner && typeOfMode(now.mode) !== 'directory' && withoutSetId(caller, now) !== now.mode) {
    if (!isOwner && !allows(now, caller, W_OK)) throw notOwner('mode');
    outcome.mode = withoutSetId(caller, now) & MODE_BITS;
  }
  if (mode !== undefined) {
    if (!isOwner) throw notOwner('mode');
    outcome.mode = mode & ~S_IFMT & (isInGroup(caller, outcome.gid ?? now.gid) ? ~0 : ~SET_GID);
  }
  if ((atimeNs !== undefined || mtimeNs !== undefined) && !isOwner) {
    if (!isTouch) throw notOwner('times');
    if (!allows(now, caller, W_OK))
      throw failure('EACCES', stated(`It has ${describeOwnership(now)}.`, 'Change that with chmod.'));
  }
  return outcome;
}
