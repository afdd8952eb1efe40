// What a transfer leaves for the next start, besides its steps. docs/transfers.md describes it.
import * as z from 'zod/mini';
import type { Version } from '../../base/identity';
import { objectionToPattern } from '../../base/pattern-lines';
import type { Format } from '../../base/versioned-file';
import { normalizePath } from '../../volumes/location';
import { tagOfTemporary } from '../../volumes/temporary-names';
import { PACKED_VERSION_BYTES, packVersion, unpackVersion } from '../work/packed-version';

export const count = z.int().check(z.nonnegative());

export const location = z.object({
  share: z.nullable(z.string()),
  path: z.string().check(z.refine((path) => path === normalizePath(path))),
});

export const storedVersion = z
  .string()
  .check(z.refine((text) => Buffer.byteLength(text, 'base64') === PACKED_VERSION_BYTES));

export const storeVersion = (version: Version): string => packVersion(version).toString('base64');

export const loadVersion = (stored: string): Version => unpackVersion(Buffer.from(stored, 'base64'));

const partialFile = z.object({
  source: location,
  target: location,
  /** Beside the target. */
  temporaryName: z.string().check(z.refine((name) => tagOfTemporary(name) !== undefined)),
  /** Written without gaps. */
  doneBytes: count,
  /** The source as it was when the copy began. */
  sourceVersion: storedVersion,
});

const enteredFolders = z.array(z.object({ named: location, entered: location }));

const record = z.object({
  request: z.object({
    kind: z.enum(['copy', 'move']),
    items: z.array(z.object({ source: location, target: location, isTop: z.optional(z.boolean()) })),
    onConflict: z.enum(['ask', 'fail', 'skip', 'overwrite', 'rename', 'newer']),
    verify: z.optional(z.boolean()),
    replaceNames: z.optional(z.boolean()),
    /** Since version 3, which keeps a release that knows nothing of it from copying everything. */
    exclude: z.optional(z.array(z.string().check(z.refine((pattern) => !objectionToPattern(pattern))))),
  }),
  startedAtMs: z.number(),
  /** After a restart of the guest, what was written but never flushed cannot be trusted. */
  bootId: z.string(),
  /** Which of the items need no more work, by their index. */
  finished: z.array(count),
  partials: z.array(partialFile),
  nextSerial: count,
  /** Only in a transfer that version 1 began. That kept no steps, only the folders it had made or merged with. */
  foldersOfVersion1: z.optional(enteredFolders),
});

export type PartialFile = z.infer<typeof partialFile>;
export type JournalRecord = z.infer<typeof record>;

const version1 = z.looseObject({
  folders: enteredFolders,
  partials: z.array(z.looseObject({ sourceVersion: z.string() })),
});

function upgrade(stored: unknown): unknown {
  const { folders, partials, ...rest } = version1.parse(stored);
  const upgradePartial = (partial: (typeof partials)[number]) => {
    const [, size = -1, mtime = 0, ctime = 0] = /^(\d+) (-?\d+) (-?\d+)$/.exec(partial.sourceVersion) ?? [];
    const times = { mtimeNs: BigInt(mtime), ctimeNs: BigInt(ctime), btimeNs: undefined };
    return {
      ...partial,
      sourceVersion: storeVersion({ type: 'file', hostId: undefined, sizeBytes: Number(size), ...times }),
    };
  };
  return { ...rest, finished: [], partials: partials.map(upgradePartial), foldersOfVersion1: folders };
}

export const JOURNAL_FORMAT: Format<JournalRecord> = {
  version: 3,
  parse: (stored, version) => record.parse(version === 1 ? upgrade(stored) : stored),
};
