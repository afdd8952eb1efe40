// What two folders last agreed on, and the file that holds it. docs/syncing.md describes the format.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { hasCode, type FsError } from '../../../base/errors';
import { isSameFile, nameKey, type Version } from '../../../base/identity';
import { VersionedFile, type Format } from '../../../base/versioned-file';
import { formatLocation } from '../../../volumes/location';
import { newTag } from '../../../volumes/temporary-names';
import { loadVersion, storedVersion, storeVersion } from '../../journal/format';
import type { Top } from '../tops';
import { onBoth, type Both, type Side } from '../types';
import { AgreedFolder, emptyFolder, isStoredFolder, type Binding, type StoredFolder } from './agreed-folder';

export interface SyncHome {
  /** Holds a folder for each pair. */
  folder: string;
  /** Folders of the guest that Gangway itself writes in, and that no comparison enters. */
  ownPaths: readonly string[];
  onNotice: (notice: FsError) => void;
}

const top = z.object({ location: z.string(), version: storedVersion });
const record = z.object({
  edition: z.string(),
  tops: z.tuple([top, top]),
  root: z.custom<StoredFolder>(isStoredFolder),
});

type Stored = z.infer<typeof record>;

const FORMAT: Format<Stored> = { version: 1, parse: (stored) => record.parse(stored) };

const keyOf = ({ location, capabilities }: Top): string => nameKey(formatLocation(location), capabilities.nameRule);

export class AgreedState {
  /** Also holds the pair's lock and journal. */
  readonly folder: string;
  readonly #file: VersionedFile<Stored>;
  readonly #binding: Binding;
  readonly #locations: Both<string>;
  #stored: Stored | undefined;
  #root = emptyFolder();

  /** It is empty until it is loaded. */
  constructor(home: SyncHome, tops: Both<Top>) {
    const keys = onBoth((side) => keyOf(tops[side]));
    const order = keys.left < keys.right ? (['left', 'right'] as const) : (['right', 'left'] as const);
    const digest = createHash('sha256').update(order.map((side) => keys[side]).join('\0'));
    this.folder = join(home.folder, digest.digest('hex').slice(0, 24));
    this.#file = new VersionedFile(join(this.folder, 'agreed.json'), FORMAT, home.onNotice);
    this.#binding = { order, isChanged: false };
    this.#locations = onBoth((side) => formatLocation(tops[side].location));
  }

  /** Whether the two have been synchronised before. */
  get exists(): boolean {
    return this.#stored !== undefined;
  }

  get root(): AgreedFolder {
    return new AgreedFolder(this.#binding, this.#root);
  }

  /** A damaged file is set aside, and the pair starts as a new one. One that cannot be read is an error. */
  async load(): Promise<void> {
    this.#stored = await this.#read();
    this.#root = this.#stored?.root ?? emptyFolder();
  }

  /** Whether another run has saved since this was loaded. */
  async isOutdated(): Promise<boolean> {
    return (await this.#read())?.edition !== this.#stored?.edition;
  }

  /** Whether another folder has taken the place of this top. A restart may give the disks other device numbers. */
  isReplaced(side: Side, now: Version): boolean {
    const stored = this.#stored?.tops[this.#binding.order.indexOf(side)];
    if (!stored) return false;
    const before = loadVersion(stored.version);
    const hostId = before.hostId && now.hostId && { ...before.hostId, device: now.hostId.device };
    return !isSameFile({ ...before, hostId }, now);
  }

  /** Nothing that was agreed holds for another folder. */
  startAfresh(): void {
    this.#root = emptyFolder();
    this.#binding.isChanged = true;
  }

  /** Only under the pair's lock. It writes nothing if nothing has changed. Without `tops`, those stay as they were. */
  async save(tops?: Both<Version>): Promise<void> {
    if (this.#stored && !this.#binding.isChanged) return;
    const describe = (side: Side, version: Version) => ({
      location: this.#locations[side],
      version: storeVersion(version),
    });
    const [first, second] = this.#binding.order;
    const storedTops: Stored['tops'] | undefined = tops
      ? [describe(first, tops[first]), describe(second, tops[second])]
      : this.#stored?.tops;
    if (!storedTops) return;
    this.#stored = await this.#file.update(() => ({ edition: newTag(), tops: storedTops, root: this.#root }));
    this.#binding.isChanged = false;
  }

  #read(): Promise<Stored | undefined> {
    return this.#file.readStrictly().catch((error: unknown) => {
      if (!hasCode(error, 'EINVAL')) throw error;
      return this.#file.read();
    });
  }
}
