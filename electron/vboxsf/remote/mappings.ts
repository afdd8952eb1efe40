// The shares that one client has mapped, each once however many mounts use it.
//
// Whether names match in any case is a property of the share, for all clients. A share that is mapped when the VM is
// saved comes back ignoring case, and stays so until its last mapping goes. Nothing announces that.
import { FsError } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { isUnanswered } from '../../shfl/channel';
import type { PortableClient } from '../../shfl/portable-client';
import { STATUS } from '../../shfl/status';

/** Each MAP_FOLDER that went unanswered may have added a mapping. */
const MAX_UNMAPS = 16;

export interface Mapping {
  readonly root: number;
  readonly name: string;
  users: number;
  /** Whether the host was matching names exactly when last asked. */
  matchesCase: boolean;
  /** How often it was found to ignore case. An answer is exact only if this has not moved since it was asked for. */
  lapses: number;
  /** It could not be mapped again, so its root may come to mean another share. */
  isVoid: boolean;
}

export class Mappings {
  readonly #client: PortableClient;
  readonly #byRoot = new Map<number, Mapping>();
  readonly #mutex = new Mutex();
  /** Checks that have not been sent yet, and so can still serve another caller. */
  readonly #nextChecks = new Map<Mapping, Promise<void>>();

  constructor(client: PortableClient) {
    this.#client = client;
  }

  /** Maps the live share of that name. ENOENT if there is none. */
  acquire(name: string): Promise<Mapping> {
    return this.#mutex.run(async () => {
      const { root, matchesCase } = await this.#map(name);
      const known = this.#byRoot.get(root);
      const mapping = known ?? { root, name, users: 0, matchesCase, lapses: 0, isVoid: false };
      this.#byRoot.set(root, mapping);
      if (known) await (matchesCase ? this.#unmap(root) : this.#remap(known));
      if (matchesCase) mapping.matchesCase = true;
      mapping.users++;
      return mapping;
    });
  }

  release(mapping: Mapping): Promise<void> {
    return this.#mutex.run(async () => {
      if (--mapping.users > 0 || mapping.isVoid) return;
      this.#byRoot.delete(mapping.root);
      await this.#unmap(mapping.root);
    });
  }

  /** Asks the host, after this was called, whether the share matches case. If not, tries to make it. */
  checkCase(mapping: Mapping): Promise<void> {
    const check = async () => {
      // Yields once so that the check is listed before it takes itself off the list.
      await Promise.resolve();
      this.#nextChecks.delete(mapping);
      if (mapping.isVoid) return;
      if (await this.#client.isMappedCaseSensitive(mapping.root, mapping.name)) mapping.matchesCase = true;
      else await this.#remap(mapping);
    };
    const next = this.#nextChecks.get(mapping) ?? this.#mutex.run(check);
    this.#nextChecks.set(mapping, next);
    return next;
  }

  /** Helps unless another client has the share mapped. Meanwhile the root and its handles go on working. */
  async #remap(mapping: Mapping): Promise<void> {
    mapping.matchesCase = false;
    mapping.lapses++;
    for (let count = 0; count < MAX_UNMAPS && (await this.#unmap(mapping.root)); count++);
    const mapped = await this.#map(mapping.name).catch(() => undefined);
    // Answers to calls that were sent before this moment may have ignored case.
    mapping.lapses++;
    if (mapped?.root === mapping.root) return void (mapping.matchesCase = mapped.matchesCase);
    mapping.isVoid = true;
    this.#byRoot.delete(mapping.root);
    if (mapped) await this.#unmap(mapped.root);
  }

  /** All clients of a share must agree on case, and another may have come first. */
  async #map(name: string): Promise<{ root: number; matchesCase: boolean }> {
    try {
      return { root: await this.#client.mapFolder(name, true), matchesCase: true };
    } catch (error) {
      if (!(error instanceof FsError && error.status === STATUS.INCOMPATIBLE_CONFIG)) throw error;
      return { root: await this.#client.mapFolder(name, false), matchesCase: false };
    }
  }

  /** False once the host says that no mapping is left. */
  async #unmap(root: number): Promise<boolean> {
    if (this.#client.lost) return false;
    return this.#client.unmapFolder(root).then(() => true, isUnanswered);
  }
}
