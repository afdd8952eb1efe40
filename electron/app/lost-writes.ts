// The record of data that programs wrote to a mount and that did not reach the host. Every Gangway process of the user
// adds to it, and it stays until the user dismisses it.
import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { systemClock } from '../base/clock';
import type { FsError } from '../base/errors';
import { explain } from '../base/explain';
import { VersionedFile } from '../base/versioned-file';
import type { Loss } from '../vboxsf/open-file';

const MAX_RECORDED = 100;
const POLL_MS = 1000;

const countSchema = z.int().check(z.nonnegative());
const lostWriteSchema = z.object({
  id: z.string(),
  /** As `SHARE:/path`. */
  path: z.string(),
  kind: z.enum(['unwritten', 'unconfirmed']),
  sizeBytes: countSchema,
  code: z.string(),
  cause: z.string(),
  timeMs: countSchema,
});
/** Newest first. `omitted` counts the older ones that found no room. */
const schema = z.object({ writes: z.array(lostWriteSchema), omitted: countSchema });

export type LostWrite = z.infer<typeof lostWriteSchema>;
export type LossRecord = z.infer<typeof schema>;

const NOTHING_LOST: LossRecord = { writes: [], omitted: 0 };

export function lostWriteOf({ kind, sizeBytes, error }: Loss): LostWrite {
  const { code, cause } = explain(error);
  return { id: randomUUID(), path: error.path ?? '', kind, sizeBytes, code, cause, timeMs: Date.now() };
}

export class LostWrites {
  readonly #file: VersionedFile<LossRecord>;

  constructor(stateFolder: string, onNotice: (notice: FsError) => void) {
    const format = { version: 1, parse: (stored: unknown) => schema.parse(stored) };
    this.#file = new VersionedFile(join(stateFolder, 'lost-writes.json'), format, onNotice);
  }

  /** Rejects if the record cannot be used, and changes nothing. */
  async readStrictly(): Promise<LossRecord> {
    return (await this.#file.readStrictly()) ?? NOTHING_LOST;
  }

  async read(): Promise<LossRecord> {
    return (await this.#file.read()) ?? NOTHING_LOST;
  }

  async add(lost: LostWrite): Promise<void> {
    await this.#file.update(({ writes, omitted } = NOTHING_LOST) => ({
      writes: [lost, ...writes.slice(0, MAX_RECORDED - 1)],
      omitted: omitted + Math.max(0, writes.length + 1 - MAX_RECORDED),
    }));
  }

  /** Forgets only what the user has seen, not what another process has added since. */
  async dismiss(seen: { ids: readonly string[]; omitted: number }): Promise<void> {
    await this.#file.update(({ writes, omitted } = NOTHING_LOST) => ({
      writes: writes.filter(({ id }) => !seen.ids.includes(id)),
      omitted: Math.max(0, omitted - seen.omitted),
    }));
  }

  /** Tells of the record at once, and whenever any process has changed it. */
  watch(listener: (record: LossRecord) => void): () => void {
    let isWatching = true;
    let stopWaiting: (() => void) | undefined;
    const poll = async (before?: { ctimeNs: bigint | undefined }) => {
      const ctimeNs = (await stat(this.#file.path, { bigint: true }).catch(() => undefined))?.ctimeNs;
      const record = before && before.ctimeNs === ctimeNs ? undefined : await this.read();
      if (!isWatching) return;
      stopWaiting = systemClock.after(POLL_MS, () => void poll({ ctimeNs }));
      if (record) listener(record);
    };
    void poll();
    return () => {
      isWatching = false;
      stopWaiting?.();
    };
  }
}
