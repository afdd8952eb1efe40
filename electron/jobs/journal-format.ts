// What a transfer leaves for the next start. docs/transfers.md describes it.
import * as z from 'zod/mini';
import type { Format } from '../base/versioned-file';
import { normalizePath } from '../volumes/location';
import { tagOfTemporary } from '../volumes/staged-file';

const count = z.int().check(z.nonnegative());

const location = z.object({
  share: z.nullable(z.string()),
  path: z.string().check(z.refine((path) => path === normalizePath(path))),
});

const partialFile = z.object({
  source: location,
  target: location,
  /** Beside the target. */
  temporaryName: z.string().check(z.refine((name) => tagOfTemporary(name) !== undefined)),
  /** Written without gaps. */
  doneBytes: count,
  /** The source as it was when the copy began. */
  sourceVersion: z.string(),
});

const record = z.object({
  request: z.object({
    kind: z.enum(['copy', 'move']),
    items: z.array(z.object({ source: location, target: location })),
    onConflict: z.enum(['ask', 'fail', 'skip', 'overwrite', 'rename', 'newer']),
    verify: z.optional(z.boolean()),
  }),
  startedAtMs: z.number(),
  /** After a restart of the guest, what was written but never flushed cannot be trusted. */
  bootId: z.string(),
  /** The folders that have been made or agreed to, under another name after "keep both". */
  folders: z.array(z.object({ named: location, entered: location })),
  partials: z.array(partialFile),
  nextSerial: count,
});

export type PartialFile = z.infer<typeof partialFile>;
export type JournalRecord = z.infer<typeof record>;

export const JOURNAL_FORMAT: Format<JournalRecord> = { version: 1, parse: (stored) => record.parse(stored) };
