// The saved pairs. What the user chose is kept with the settings, and what has come of it with the state.
import { join } from 'node:path';
import * as z from 'zod/mini';
import type { FsError } from '../../base/errors';
import { MAX_PATTERNS, objectionToPattern } from '../../base/pattern-lines';
import { VersionedFile } from '../../base/versioned-file';
import type { AppFolders } from '../../base/xdg';
import { location } from '../../jobs/journal/format';

const pathSchema = location.shape.path;
const patternSchema = z.string().check(z.refine((pattern) => !objectionToPattern(pattern)));

const pairSchema = z.object({
  id: z.string(),
  /** As `pairKey` gave it when the pair was saved. With any other host the pair is neither shown nor kept. */
  key: z.string(),
  isPaused: z.boolean(),
  settings: z.object({
    left: location,
    right: location,
    direction: z.enum(['to-right', 'to-left', 'both']),
    deletesExtras: z.optional(z.boolean()),
    checksum: z.optional(z.boolean()),
    exclude: z.optional(z.readonly(z.array(patternSchema).check(z.maxLength(MAX_PATTERNS)))),
  }),
});
const pairsSchema = z.object({ pairs: z.array(pairSchema) });

const recordSchema = z.object({
  syncedAtMs: z.optional(z.number()),
  conflicts: z.array(
    z.object({ path: pathSchema, keptAs: pathSchema, keptFrom: z.enum(['left', 'right']), atMs: z.number() }),
  ),
});
const recordsSchema = z.object({ records: z.record(z.string(), recordSchema) });

export type StoredPair = z.infer<typeof pairSchema>;
export type PairRecord = z.infer<typeof recordSchema>;

export class PairStore {
  readonly #pairs: VersionedFile<z.infer<typeof pairsSchema>>;
  readonly #records: VersionedFile<z.infer<typeof recordsSchema>>;

  constructor({ config, state }: AppFolders, onNotice: (notice: FsError) => void) {
    const pairs = { version: 1, parse: (stored: unknown) => pairsSchema.parse(stored) };
    const records = { version: 1, parse: (stored: unknown) => recordsSchema.parse(stored) };
    this.#pairs = new VersionedFile(join(config, 'pairs.json'), pairs, onNotice);
    this.#records = new VersionedFile(join(state, 'pair-records.json'), records, onNotice);
  }

  async read(): Promise<{ stored: StoredPair; record: PairRecord }[]> {
    const pairs = (await this.#pairs.read())?.pairs ?? [];
    const records = new Map(Object.entries((pairs.length > 0 && (await this.#records.read())?.records) || {}));
    return pairs.map((stored) => ({ stored, record: records.get(stored.id) ?? { conflicts: [] } }));
  }

  async save(pair: StoredPair): Promise<void> {
    await this.#pairs.update(({ pairs } = { pairs: [] }) => ({
      pairs: pairs.some(({ id }) => id === pair.id)
        ? pairs.map((one) => (one.id === pair.id ? pair : one))
        : [...pairs, pair],
    }));
  }

  async remove(removedId: string): Promise<void> {
    await this.#pairs.update(({ pairs } = { pairs: [] }) => ({ pairs: pairs.filter(({ id }) => id !== removedId) }));
  }

  /** Undefined removes it. */
  async saveRecord(pairId: string, record: PairRecord | undefined): Promise<void> {
    await this.#records.update(({ records } = { records: {} }) => {
      const others = Object.fromEntries(Object.entries(records).filter(([id]) => id !== pairId));
      return { records: record ? { ...others, [pairId]: record } : others };
    });
  }
}
