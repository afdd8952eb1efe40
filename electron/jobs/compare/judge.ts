// Whether two entries of one name hold the same, where neither is a folder.
import type { Sighting } from '../../volumes/folder';
import type { FileInfo } from '../../volumes/volume';
import { holdTheSame } from '../work/duplicates';
import type { Job } from '../work/job';
import type { Agreement } from './agreed/agreed-folder';
import { changeSince } from './agreed/stamp';
import { compareTimes, hasOwnTime } from './times';
import type { Both, CompareRequest, DifferenceKind } from './types';

/** `agreed`: equal, and the agreement holds as it is. `in-doubt`: the bytes must tell. */
export type Verdict = 'agreed' | 'equal' | 'differ' | 'in-doubt';

export interface Judging extends CompareRequest {
  /** The two have been synchronised before, so files without an agreement are few. */
  hasPast: boolean;
}

const isSpecial = ({ type, isJunction }: FileInfo): boolean => type === 'other' || isJunction === true;

function judgeStrangers({ direction, hasPast }: Judging, left: FileInfo, right: FileInfo): Verdict {
  const times = compareTimes(left.mtimeNs, right.mtimeNs);
  // Two-way, files that differ are a conflict, and nobody wants two of the same, nor one taken for the other.
  if (direction === 'both' && (hasPast || times === 'apart')) return 'in-doubt';
  if (times === 'apart') return 'differ';
  // A sync will remember the two as equal, so it does not go by times that may agree by chance.
  const mayBeChance = times === 'near' || (hasOwnTime(left) && hasOwnTime(right));
  return direction && mayBeChance ? 'in-doubt' : 'equal';
}

/** As far as the attributes tell. */
export function judge(request: Judging, left: FileInfo, right: FileInfo, agreed?: Agreement): Verdict {
  if (isSpecial(left) || isSpecial(right))
    return isSpecial(left) && isSpecial(right) && left.type === right.type ? 'agreed' : 'differ';
  const [onLeft, onRight] = [agreed && changeSince(agreed.left, left), agreed && changeSince(agreed.right, right)];
  if (onLeft === 'none' && onRight === 'none') return request.checksum || agreed?.isUnsure ? 'in-doubt' : 'agreed';
  if (left.type !== 'file' || right.type !== 'file') return 'in-doubt';
  if (left.sizeBytes !== right.sizeBytes) return 'differ';
  if (request.checksum) return 'in-doubt';
  if (!agreed) return judgeStrangers(request, left, right);
  const isEditOfOne = [onLeft, onRight].includes('changed') && [onLeft, onRight].includes('none');
  return isEditOfOne && compareTimes(left.mtimeNs, right.mtimeNs) === 'apart' ? 'differ' : 'in-doubt';
}

/** A listing of a Windows host may be out of date, and is not enough to call two files different. */
async function asItIs(listed: Sighting<FileInfo>): Promise<Sighting<FileInfo>> {
  const { folder, name, seen } = listed;
  const found = folder.capabilities.listingsLag && seen.type === 'file' ? await folder.look(name) : undefined;
  return found?.type === 'file' ? { ...listed, seen: found } : listed;
}

export const trueInfo = async (listed: Sighting<FileInfo>): Promise<FileInfo> => (await asItIs(listed)).seen;

/** For two that the listings do not show to be equal. It gives them as they were judged. */
export async function judgeClosely(
  job: Job,
  request: Judging,
  listed: Both<Sighting<FileInfo>>,
  agreed: Agreement | undefined,
): Promise<{ isEqual: boolean; infos: Both<FileInfo> }> {
  const [left, right] = [await asItIs(listed.left), await asItIs(listed.right)];
  const verdict = judge(request, left.seen, right.seen, agreed);
  const isEqual = verdict === 'in-doubt' ? await holdTheSame(job, left, right) : verdict !== 'differ';
  return { isEqual, infos: { left: left.seen, right: right.seen } };
}

/** Of two that differ. */
export function kindOf({ left, right }: Both<FileInfo>): DifferenceKind {
  if (left.type !== right.type || isSpecial(left) !== isSpecial(right)) return 'other-type';
  if (left.type !== 'file' || compareTimes(left.mtimeNs, right.mtimeNs) !== 'apart') return 'different';
  return left.mtimeNs > right.mtimeNs ? 'left-newer' : 'right-newer';
}
