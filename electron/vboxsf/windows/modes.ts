// A Windows host keeps DOS bits, not modes. It makes each mode up from one of them: 0555 for a read-only file, and 0777
// for everything else.
import { constants } from 'node:fs';
import { DOS } from '../../shfl/protocol';
import type { ObjectInfo } from '../../shfl/structures';
import { typeOfMode } from '../attributes';

const { S_IFMT, S_IWUSR } = constants;

/** What a program may set, besides read-only. */
const SETTABLE = DOS.HIDDEN | DOS.SYSTEM | DOS.ARCHIVE | DOS.TEMPORARY | DOS.OFFLINE | DOS.NOT_INDEXED;
/** What somebody chose for the entry. The other bits describe the stored data, and do not pass to a copy. */
const INHERITED = DOS.HIDDEN | DOS.SYSTEM | DOS.NOT_INDEXED;

/** A handle's answer lacks the execute bits that lookups, opens and listings give. */
export const withExecuteBits = (info: ObjectInfo): ObjectInfo => ({ ...info, mode: info.mode | 0o111 });

/**
 * What to send to give `info` a mode, and the DOS bits of the entry that it is a copy of. The host replaces all bits at
 * each mode, so those to keep go along. A folder is never made read-only: that would only keep it from being removed.
 */
export function modeAndDosBits(
  info: ObjectInfo,
  mode: number | undefined,
  dosBitsOfOriginal = 0,
): Pick<ObjectInfo, 'mode' | 'dos'> {
  const staysAsItIs = mode === undefined || (typeOfMode(info.mode) === 'directory' && !(mode & S_IWUSR));
  const isReadOnly = staysAsItIs ? (info.dos & DOS.READ_ONLY) !== 0 : !(mode & S_IWUSR);
  return {
    mode: (info.mode & S_IFMT) | (isReadOnly ? 0o555 : 0o777),
    dos: (info.dos & SETTABLE) | (dosBitsOfOriginal & INHERITED) | (isReadOnly ? DOS.READ_ONLY : 0),
  };
}
