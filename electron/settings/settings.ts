// What the user has chosen for each share. The window and the command line read the same file.
import { join } from 'node:path';
import * as z from 'zod/mini';
import { toFsError } from '../base/errors';
import { explain } from '../base/explain';
import { VersionedFile } from '../base/versioned-file';
import { isSameShare } from './share-names';

export interface ShareSettings {
  /** The mount options, as the user wrote them. */
  options: string;
  /** Whether the window connects to the share when it starts. With `fuse`, it is mounted at login. */
  mountAtStart: boolean;
  /** Whether the share is mounted for other programs: at login, or else when the window connects to it. */
  fuse: boolean;
  /** Where they see it. Empty until one is chosen. */
  mountPoint: string;
  /** Where an imported line had a kernel driver mount it. */
  kernelMountPoint?: string | undefined;
}

export type NamedShareSettings = ShareSettings & { name: string };

/** The share's switch. */
export const mountsAtLogin = ({ fuse, mountAtStart }: ShareSettings): boolean => fuse && mountAtStart;

const DEFAULTS: ShareSettings = { options: '', mountAtStart: false, fuse: false, mountPoint: '' };

// Loose, so that a key added by a later release survives a save by this one.
const schema = z.looseObject({
  shares: z.array(
    z.looseObject({
      name: z.string(),
      options: z.optional(z.string()),
      mountAtStart: z.optional(z.boolean()),
      fuse: z.optional(z.boolean()),
      mountPoint: z.optional(z.string()),
      kernelMountPoint: z.optional(z.string()),
    }),
  ),
});

/**
 * Reads the file at each call, so that what another process saved counts at once. A file that cannot be used makes
 * every call reject until the user deals with it: the defaults would make a read-only share writable.
 */
export class Settings {
  readonly #file: VersionedFile<z.infer<typeof schema>>;

  constructor(configFolder: string) {
    const format = { version: 1, parse: (stored: unknown) => schema.parse(stored) };
    this.#file = new VersionedFile(join(configFolder, 'settings.json'), format);
  }

  get path(): string {
    return this.#file.path;
  }

  /** Every share that has settings, whether or not the host offers it now. */
  async shares(): Promise<NamedShareSettings[]> {
    const stored = await this.#read();
    return (stored?.shares ?? []).map((share) => ({ ...DEFAULTS, ...share }));
  }

  async share(name: string): Promise<ShareSettings> {
    const stored = (await this.shares()).find((share) => isSameShare(share.name, name));
    const { options, mountAtStart, fuse, mountPoint, kernelMountPoint } = stored ?? DEFAULTS;
    return { options, mountAtStart, fuse, mountPoint, kernelMountPoint };
  }

  async updateShare(name: string, change: Partial<ShareSettings>): Promise<void> {
    // First, so that an unusable file is told from a save that failed.
    await this.#read();
    await this.#file.updateStrictly((stored = { shares: [] }) => {
      const existing = stored.shares.find((share) => isSameShare(share.name, name));
      if (existing) Object.assign(existing, change);
      else stored.shares.push({ name, ...change });
      return stored;
    });
  }

  /** Starts afresh from the defaults, and gives the old file's new path. A file that can be used stays. */
  setAside(): Promise<string | undefined> {
    return this.#file.setAside();
  }

  async #read(): Promise<z.infer<typeof schema> | undefined> {
    try {
      return await this.#file.readStrictly();
    } catch (thrown) {
      const error = toFsError(thrown, { operation: 'read' });
      const { cause, remedy } = explain(error);
      throw error.with({
        operation: 'read the share settings, so no share is opened',
        path: undefined,
        reason: {
          kind: 'unusable-settings',
          cause: `${this.path}: ${cause}`,
          remedy: `${remedy} Or move it away to start from the defaults.`,
        },
      });
    }
  }
}
