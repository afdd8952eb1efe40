import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { FsError, stated } from '../../base/errors';
import { MAX_SHARES } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { Client } from './client';
import { refuse } from '../refusal';
import type { ShareSpec } from '../share-spec';
import { foldCase } from '../strings';

export interface Share extends ShareSpec {
  root: number;
  /** How many shares have had this root. */
  version: number;
  /** The folder was not there when the share was added. */
  missing: boolean;
  /** Removed while mapped: it keeps its root, and stays listed, until the last unmap. */
  removed: boolean;
  mapCount: number;
  /** As the last map asked, for all clients. */
  caseSensitive: boolean;
}

/** VirtualBox counts blocking waits up and never down. */
const WAITS_EVER_GRANTED = 64;

/** The shares by root, and the clients that wait for them to change. */
export class ShareTable {
  /** Counts changes. */
  version = 0;
  readonly #byRoot: (Share | undefined)[] = [];
  readonly #rootVersions: number[] = [];
  readonly #waits = new Set<{ client: Client; end: (status: number) => void }>();
  #waitsGranted = 0;

  add(spec: ShareSpec): void {
    const invalid = (cause: string, remedy: string) =>
      new FsError('EINVAL', { operation: 'share', path: spec.directory, reason: stated(cause, remedy) });
    if (this.named(spec.name))
      throw invalid(`There is already a share named ${spec.name}.`, 'Give each a name that differs by more than case.');

    let root = 0;
    while (this.#byRoot[root]) root++;
    if (root >= MAX_SHARES) throw invalid(`A host has at most ${MAX_SHARES} shares.`, 'Share a common parent folder.');

    const directory = resolve(spec.directory);
    this.#byRoot[root] = {
      ...spec,
      directory,
      root,
      version: (this.#rootVersions[root] = (this.#rootVersions[root] ?? 0) + 1),
      missing: !existsSync(directory),
      removed: false,
      mapCount: 0,
      caseSensitive: false,
    };
    this.#changed();
  }

  remove(name: string): void {
    const share = this.named(name);
    if (!share) {
      const offered = this.#live().map((other) => other.name);
      throw new FsError('ENOENT', { operation: 'remove', reason: { kind: 'share-missing', share: name, offered } });
    }
    share.removed = true;
    this.#dropIfUnused(share);
    this.#changed();
  }

  listed = (): Share[] => this.#byRoot.filter((share) => share !== undefined);

  #live = (): Share[] => this.listed().filter((share) => !share.removed);

  named = (name: string): Share | undefined => this.#live().find((share) => foldCase(share.name) === foldCase(name));

  at = (root: number): Share | undefined => this.#byRoot[root];

  /** The share of a call that needs its folder. */
  usable(root: number): Share {
    const share = this.#byRoot[root] ?? refuse(STATUS.INVALID_PARAMETER);
    return share.missing || share.removed ? refuse(STATUS.NOT_FOUND) : share;
  }

  /** A saved state holds how often each share is mapped, but not that it was mapped case-sensitively. */
  forgetCaseSensitivity(): void {
    for (const share of this.listed()) share.caseSensitive = false;
  }

  unmap(root: number, count: number): void {
    const share = this.#byRoot[root];
    if (!share) return;
    share.mapCount -= count;
    this.#dropIfUnused(share);
  }

  /** Resolves to the status that ends the wait. */
  wait(client: Client): Promise<number> {
    if (this.#waitsGranted === WAITS_EVER_GRANTED) refuse(STATUS.OUT_OF_RESOURCES);
    this.#waitsGranted++;
    return new Promise((end) => this.#waits.add({ client, end }));
  }

  /** Of one client, or of all. */
  endWaits(status: number, client?: Client): void {
    for (const wait of this.#waits) {
      if (client && wait.client !== client) continue;
      this.#waits.delete(wait);
      wait.end(status);
    }
  }

  #dropIfUnused(share: Share): void {
    if (share.removed && share.mapCount === 0) this.#byRoot[share.root] = undefined;
  }

  #changed(): void {
    this.version++;
    this.endWaits(STATUS.CANCELLED);
  }
}
