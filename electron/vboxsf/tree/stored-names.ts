import { KiB } from '../../base/units';
import { CREATE } from '../../shfl/protocol';
import { failure } from '../names';
import type { Superblock } from '../superblock';
import { isStuck, listPastBrokenName } from './broken-names';
import type { Inode } from './inode';

const BUFFER_BYTES = 64 * KiB;
const MAX_REPLIES = 100_000;

/** The names in a directory as the host spells them. The cache learns nothing. The caller holds the path lock. */
export function storedNamesIn(sb: Superblock, directory: Inode): Promise<string[]> {
  return sb.resources.traffic.ownHandles.run(1, async () => {
    const file = await sb.handles.open(directory, CREATE.DIRECTORY | CREATE.READ);
    const names: string[] = [];
    try {
      for (let replies = 0; replies < MAX_REPLIES; replies++) {
        const reply = await file.list(BUFFER_BYTES);
        for (const { name } of reply.entries) names.push(name);
        if (!reply.more) return names;
        if (!isStuck(sb, reply)) continue;
        for await (const entries of listPastBrokenName(sb, directory, file))
          for (const { name } of entries) names.push(name);
        return names;
      }
      throw failure('EPROTO', { kind: 'malformed-reply', detail: 'a listing without end' });
    } finally {
      await sb.handles.close(file);
    }
  });
}
