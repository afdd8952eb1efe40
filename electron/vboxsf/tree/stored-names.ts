import { KiB } from '../../base/units';
import { CREATE } from '../../shfl/protocol';
import type { DirInfo } from '../../shfl/structures';
import { failure } from '../names';
import type { Superblock } from '../superblock';
import { isStuck, listPastBrokenName } from './broken-names';
import type { Inode } from './inode';

const BUFFER_BYTES = 64 * KiB;
const MAX_REPLIES = 100_000;

/** The entries of a directory as the host spells them. The cache learns nothing. The caller holds the path lock. */
export function storedEntriesIn(sb: Superblock, directory: Inode): Promise<{ entries: DirInfo[]; isWhole: boolean }> {
  return sb.resources.traffic.ownHandles.run(1, async () => {
    const file = await sb.handles.open(directory, CREATE.DIRECTORY | CREATE.READ);
    const parts: DirInfo[][] = [];
    try {
      for (let replies = 0; replies < MAX_REPLIES; replies++) {
        const reply = await file.list(BUFFER_BYTES);
        parts.push(reply.entries);
        if (!reply.more) return { entries: parts.flat(), isWhole: true };
        if (!isStuck(sb, reply)) continue;
        for await (const entries of listPastBrokenName(sb, directory, file)) parts.push(entries);
        return { entries: parts.flat(), isWhole: false };
      }
      throw failure('EPROTO', { kind: 'malformed-reply', detail: 'a listing without end' });
    } finally {
      await sb.handles.close(file);
    }
  });
}

export const storedNamesIn = async (sb: Superblock, directory: Inode): Promise<string[]> =>
  (await storedEntriesIn(sb, directory)).entries.map(({ name }) => name);
