// What a transfer leaves for the next start. docs/transfers.md describes it.
import { z } from 'zod';
import type { Format } from '../base/versioned-file';
import { normalizePath } from '../volumes/location';
import { tagOfTemporary } from '../volumes/staged-file';

const location = z.object({
  share: z.string().nullable(),
  path: z.string().refine((path) => path === normalizePath(path)),
});

const partialFile = z.object({
  source: location,
  target: location,
  /** Beside the target. */
  temporaryName: z.string().refine((name) => tagOfTemporary(name) !== undefined),
  /** Written without gaps. */
  doneBytes: z.int().nonnegative(),
  /** The source as it was when the copy began. */
  sourceVersion: z.string(),
});

const record = z.object({
  request: z.object({
    kind: z.enum(['copy', 'move']),
    items: z.array(z.object({ source: location, target: location })),
    onConflict: z.enum(['ask', 'fail', 'skip', 'overwrite', 'rename', 'newer']),
    verify: z.boolean().optional(),
  }),
  startedAtMs: z.number(),
  /** After a restart of the guest, what was written but never flushed cannot be trusted. */
  bootId: z.string(),
  /** The folders that have been made or agreed to, under another name after "keep both". */
  folders: z.array(z.object({ named: location, entered: location })),
  partials: z.array(partialFile),
  nextSerial: z.int().nonnegative(),
});

export type PartialFile = z.infer<typeof partialFile>;
export type JournalRecord = z.infer<typeof record>;

export const JOURNAL_FORMAT: Format<JournalRecord> = { version: 1, parse: (stored) => record.parse(stored) };
