export type CacheMode = 'none' | 'strict' | 'read' | 'readwrite';

/** An option string with every default filled in: all that the engine needs to know. */
export interface MountOptions {
  uid: number;
  gid: number;
  /** Replace the host's permission bits when set. */
  dmode: number | undefined;
  fmode: number | undefined;
  /** Bits cleared afterwards. */
  dmask: number;
  fmask: number;
  /** Life of a cached name, and of cached attributes. */
  dcacheTtlMs: number;
  inodeTtlMs: number;
  /** In the kernel's spelling: `utf8`, `iso8859-1`, `cp437`. */
  nls: string;
  cache: CacheMode;
  /** The largest READ or WRITE. */
  maxIoBytes: number;
  /** The largest LIST buffer. */
  dirBufferBytes: number;
  readOnly: boolean;
  sync: boolean;
  exec: boolean;
  followSymlinks: boolean;
  /** Changes on the host reach inotify watchers of the mount. */
  watch: boolean;
  /** A link that the host forbids is stored as a Minshall+French file. */
  mfSymlinks: boolean;
  /** The guest keeps modes, owners and special files. */
  metadata: boolean;
  /** Each option as it was written, by the field that it last set (`fmask`: `umask=022`), so a refusal can name it. */
  written: Partial<Record<'uid' | 'gid' | 'dmode' | 'fmode' | 'dmask' | 'fmask' | 'nls', string>>;
}
