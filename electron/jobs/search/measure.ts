import { createHash } from 'node:crypto';
import { hasCode } from '../../base/errors';
import { formatPlace, type FileInfo, type Place } from '../../volumes/volume';
import { readThrough } from './read-through';
import type { TreeSize } from '../types';
import { throwIfAborted, walk } from './walk';

export type ChecksumAlgorithm = 'md5' | 'sha1' | 'sha256' | 'sha512';

const COUNTER = { file: 'files', directory: 'folders', symlink: 'links', other: 'others' } as const;

/** Running totals, of which the last is final. */
export async function* treeSize(places: Place[], signal?: AbortSignal): AsyncIterable<TreeSize> {
  const total: TreeSize = { files: 0, folders: 0, links: 0, others: 0, sizeBytes: 0, unreadable: 0 };
  const count = ({ type, sizeBytes }: FileInfo): void => {
    total[COUNTER[type]]++;
    if (type === 'file') total.sizeBytes += sizeBytes;
  };
  for (const place of places) {
    throwIfAborted(signal, 'measure', formatPlace(place));
    try {
      const stat = await place.volume.lstat(place.path);
      if (stat.type !== 'directory') {
        count(stat);
        continue;
      }
      for await (const { entries, problems } of walk(place, signal)) {
        for (const entry of entries) count(entry.stat);
        total.unreadable += problems.length;
        yield { ...total };
      }
    } catch (error) {
      if (places.length === 1 || hasCode(error, 'ECANCELED', 'ENOTCONN', 'ENODEV')) throw error;
      total.unreadable++;
    }
  }
  yield total;
}

/** In hexadecimal. */
export async function checksum(
  place: Place,
  algorithm: ChecksumAlgorithm,
  { signal, onProgress }: { signal?: AbortSignal | undefined; onProgress?: (doneBytes: number) => void } = {},
): Promise<string> {
  const hash = createHash(algorithm);
  let doneBytes = 0;
  await readThrough({ open: () => place.volume.open(place.path), path: formatPlace(place), signal }, (chunk) => {
    hash.update(chunk);
    doneBytes += chunk.length;
    onProgress?.(doneBytes);
    return true;
  });
  return hash.digest('hex');
}
