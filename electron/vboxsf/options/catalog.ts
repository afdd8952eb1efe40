// Every option we know: what it takes, and what it sets.
import { KiB, MiB } from '../../base/units';
import { findAccount, type AccountKind } from './accounts';
import { canonicalCharset, CHARSETS } from './charsets';
import type { CacheMode, MountOptions } from './types';

export const PAGE_BYTES = 4 * KiB;
export const DEFAULT_TTL_MS = 200;
const MAX_BUFFER_BYTES = 16 * MiB;
const MAX_U32 = 0xffff_ffff;
const CACHE_MODES: readonly CacheMode[] = ['none', 'strict', 'read', 'readwrite'];

/** What options have set. A field that is absent or undefined takes its default. */
export type Choices = Partial<Omit<MountOptions, 'written'> & { ttlMs: number }>;

export interface Definition {
  /** Completes "fmode takes …". */
  takes: string;
  /** Values to suggest after a typing mistake. */
  values?: readonly string[];
  /** Undefined for a value that is not allowed. */
  read(value: string | undefined): Choices | undefined;
}

/** As the kernel reads it: decimal, `0x` hexadecimal or leading-zero octal, with an optional plus. */
function readNumber(text: string, min: number, max: number): number | undefined {
  const [, hexadecimal, octal, decimal] = /^\+?(?:0x([\da-f]+)|(0[0-7]*)|([1-9]\d*))$/i.exec(text) ?? [];
  const number = hexadecimal ? parseInt(hexadecimal, 16) : octal ? parseInt(octal, 8) : Number(decimal);
  return number >= min && number <= max ? number : undefined;
}

const valued = <T>(takes: string, parse: (text: string) => T | undefined, set: (value: T) => Choices): Definition => ({
  takes,
  read(text) {
    const value = text ? parse(text) : undefined;
    return value === undefined ? undefined : set(value);
  },
});

const flag = (choices: Choices): Definition => ({
  takes: 'no value',
  read: (value) => (value === undefined ? choices : undefined),
});

/** Oracle's driver has a spelling of "use the default" for several options. */
const orDefault = (spelling: string, field: keyof Choices, definition: Definition): Definition => ({
  ...definition,
  read: (value) => (value === spelling ? { [field]: undefined } : definition.read(value)),
});

const account = (kind: AccountKind, field: 'uid' | 'gid') =>
  valued(
    `the name of a ${kind} of this guest, or a number from 0 to ${MAX_U32 - 1}`,
    (text) => readNumber(text, 0, MAX_U32 - 1) ?? findAccount(kind, text)?.id,
    (id) => ({ [field]: id }),
  );

const bits = (max: number, set: (bits: number) => Choices) =>
  valued(
    `an octal number from 0 to 0${max.toString(8)}`,
    (text) => (/^\+?[0-7]+$/.test(text) && parseInt(text, 8) <= max ? parseInt(text, 8) : undefined),
    set,
  );

const amount = (unit: string, min: number, max: number, set: (amount: number) => Choices) =>
  valued(`a whole number of ${unit} from ${min} to ${max}`, (text) => readNumber(text, min, max), set);

const lifetime = (field: 'ttlMs' | 'dcacheTtlMs' | 'inodeTtlMs') =>
  orDefault(
    '-1',
    field,
    amount('milliseconds', 0, MAX_U32, (ms) => ({ [field]: ms })),
  );

const charset: Definition = {
  ...valued('a character set such as utf8, iso8859-1 or cp437', canonicalCharset, (nls) => ({ nls })),
  values: CHARSETS,
};

const cacheMode: Definition = {
  ...valued(
    'none, strict, read or readwrite',
    (text) => CACHE_MODES.find((mode) => mode === text),
    (cache) => ({ cache }),
  ),
  values: CACHE_MODES,
};

const ioPages = amount('4 KiB pages', 1, MAX_BUFFER_BYTES / PAGE_BYTES, (pages) => ({
  maxIoBytes: pages * PAGE_BYTES,
}));
const listBytes = amount('bytes', PAGE_BYTES, MAX_BUFFER_BYTES, (dirBufferBytes) => ({ dirBufferBytes }));

export const DEFINITIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries({
    uid: account('user', 'uid'),
    gid: account('group', 'gid'),
    dmode: bits(0o777, (dmode) => ({ dmode })),
    fmode: bits(0o777, (fmode) => ({ fmode })),
    dmask: bits(0o7777, (dmask) => ({ dmask })),
    fmask: bits(0o7777, (fmask) => ({ fmask })),
    umask: bits(0o7777, (mask) => ({ dmask: mask, fmask: mask })),
    ttl: lifetime('ttlMs'),
    dcachettl: lifetime('dcacheTtlMs'),
    inodettl: lifetime('inodeTtlMs'),
    nls: charset,
    iocharset: charset,
    cache: orDefault('default', 'cache', cacheMode),
    maxiopages: orDefault('0', 'maxIoBytes', ioPages),
    dirbuf: orDefault('0', 'dirBufferBytes', listBytes),
    ro: flag({ readOnly: true }),
    rw: flag({ readOnly: false }),
    sync: flag({ sync: true }),
    async: flag({ sync: false }),
    exec: flag({ exec: true }),
    noexec: flag({ exec: false }),
    watch: flag({ watch: true }),
    nowatch: flag({ watch: false }),
    mfsymlinks: flag({ mfSymlinks: true }),
    nomfsymlinks: flag({ mfSymlinks: false }),
    metadata: flag({ metadata: true }),
    nometadata: flag({ metadata: false }),
    // As a module parameter it is written with a value.
    follow_symlinks: valuedFlag((followSymlinks) => ({ followSymlinks })),
  }),
);

function valuedFlag(set: (on: boolean) => Choices): Definition {
  return {
    takes: 'no value, 0 or 1',
    read: (value = '1') => (value === '0' || value === '1' ? set(value === '1') : undefined),
  };
}

/** Words of mount(8), fstab and the VFS that mean nothing to a mount of ours. */
export const INERT_NAMES: readonly string[] = [
  ...['defaults', 'auto', 'noauto', 'nofail', 'nobootwait', '_netdev', 'user', 'users', 'nouser', 'owner', 'group'],
  ...['atime', 'diratime', 'relatime', 'strictatime', 'lazytime', 'suid', 'dev', 'mand', 'iversion'].flatMap((name) => [
    name,
    `no${name}`,
  ]),
  ...['dirsync', 'silent', 'loud', 'tag', 'convertcp', 'comment'],
  ...['seclabel', 'context', 'fscontext', 'defcontext', 'rootcontext'],
];

export const isInert = (name: string): boolean => INERT_NAMES.includes(name) || /^x-./i.test(name);
