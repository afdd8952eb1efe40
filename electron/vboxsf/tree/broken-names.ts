// A name with half a surrogate pair stops a Windows host's listing for good. But Windows applies a filter before
// VirtualBox converts the names, so a filter that the broken name does not match gets past it.
import { FsError, ignoring, stated } from '../../base/errors';
import { MAX_NAME_UNITS } from '../../base/name-limits';
import { KiB } from '../../base/units';
import type { ListReply } from '../../shfl/client';
import type { DirInfo } from '../../shfl/structures';
import type { RemoteFile } from '../remote/remote-file';
import type { Superblock } from '../superblock';
import type { DirBatch } from '../types';
import type { Inode } from './inode';

const BUFFER_BYTES = 64 * KiB;
/** Each takes three calls. */
const MAX_FILTERS = 1000;
/** Filters ignore case. */
const CHARACTERS = "abcdefghijklmnopqrstuvwxyz0123456789_-!#$%&'()+,;=@[]^`{}~";

/** Other hosts step over a bad name. */
export const isStuck = (sb: Superblock, reply: ListReply): boolean => reply.skippedName && sb.hostKind === 'windows';

/** What ends such a listing, however much the filters have found: nobody can tell that it was all. */
export function cutShort(sb: Superblock, directory: Inode): DirBatch {
  const reason = stated(
    'The host stops listing the folder at a name that is not valid Unicode, so other entries may be missing too.',
    'Rename it on the host.',
  );
  const path = sb.location(sb.names.pathOf(directory));
  return {
    entries: [],
    problems: [new FsError('EILSEQ', { operation: 'list all of', path, reason })],
    endsEarly: true,
  };
}

/**
 * Yields what filters can reach, much of it more than once. Names go by length first. Among those as long as a broken
 * one, a name is found if it has a plain character where that has another.
 */
export async function* listPastBrokenName(
  sb: Superblock,
  directory: Inode,
  file: RemoteFile,
): AsyncGenerator<DirInfo[], void> {
  let filtersLeft = MAX_FILTERS;

  /** Returns whether it reached the end. */
  async function* matching(pattern: string): AsyncGenerator<DirInfo[], boolean> {
    // A handle keeps the first filter that it is given.
    await file.release();
    const filter = sb.names.pathOf({ directory, name: pattern }).slice(1);
    for (filtersLeft--; ;) {
      const reply = await file.list(BUFFER_BYTES, filter).catch(ignoring('EINVAL', 'ENOENT', 'ENAMETOOLONG'));
      if (reply) yield reply.entries;
      if (!reply || reply.skippedName) return false;
      if (!reply.more) return true;
    }
  }

  const brokenLengths = [];
  for (let length = 1; length <= MAX_NAME_UNITS && filtersLeft > 0; length++) {
    if (yield* matching('?'.repeat(length))) continue;
    brokenLengths.push(length);
    if (yield* matching(`${'?'.repeat(length + 1)}*`)) break;
  }
  for (let at = 0; at < Math.max(...brokenLengths); at++)
    for (const length of brokenLengths.filter((length) => length > at))
      for (const character of CHARACTERS) {
        if (filtersLeft <= 0) return;
        yield* matching('?'.repeat(at) + character + '?'.repeat(length - at - 1));
      }
}
