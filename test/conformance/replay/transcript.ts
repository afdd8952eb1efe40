// The format of test/fixtures/transcripts: recordings of VirtualBox's service, each case on a freshly started host.
// An expectation names only the fields that matter. Lists must match in length too.
import fs from 'node:fs';
import type { Behaviour } from '../../../electron/host/behaviour';
import { NIL_HANDLE } from '../../../electron/shfl/protocol';
import { HOST_KINDS } from '../../support/host-kinds';

/**
 * A JSON number, or text whose first word is an integer literal and whose rest is a label: `"0x1100 READ|FAIL_IF_NEW"`.
 * Also `"NIL"`, `"$name"` for a saved value, and in an expectation `"VALID"` for any handle but NIL and 0.
 */
export type Integer = number | string;

export interface Case {
  name: string;
  /** `permissions` needs a host that is not root; `defect` records a bug; `transport` comes from source. */
  tags?: string[];
  /** Not in the file: it follows from the folder. */
  behaviour: Partial<Behaviour>;
  umask?: Integer;
  /** Their folders are named after them and lie side by side. A null tree is a folder that does not exist. */
  shares: { name: string; ro?: boolean; symlinks?: boolean; automount?: string; tree: TreeEntry[] | null }[];
  steps: Step[];
  /** The whole final tree of each share that changes. The others must stay as they were, times included. */
  after?: Record<string, TreeEntry[]>;
}

export interface TreeEntry extends BufferSpec {
  /** `.` is the share's folder. A name that is not UTF-8 has `pathHex` instead. */
  path?: string;
  pathHex?: string;
  type: 'file' | 'dir' | 'symlink';
  mode?: Integer;
  /** Nanoseconds since 1970. */
  mtime?: Integer;
  target?: string;
}

export interface Step {
  /** Without it the step calls `fn`. `await` checks a started `call`; `pending` checks that it has not ended. */
  op?: 'connect' | 'disconnect' | 'await' | 'pending';
  fn?: number;
  name?: string;
  params?: [name: string, type: 'u32' | 'u64' | 'in' | 'out' | 'inout', value: Integer | BufferSpec | null][];
  /** `out` is keyed by the names of the parameters. */
  expect?: { status: number; out?: object };
  /** `a` if left out. A client connects at first use, and keeps its id after disconnecting. */
  client?: string;
  service?: string;
  /** `{"h": "parms.handle"}` keeps an output as `$h`. */
  save?: Record<string, string>;
  repeat?: number;
  /** LIST until it fails, and expect all the entries together. */
  drain?: boolean;
  /** Sends without waiting, under a label for `call`. */
  start?: string;
  call?: string;
}

/** What to send in a buffer, and so how to read what comes back. */
export interface BufferSpec {
  /** An SHFLSTRING with this text, or an empty one with this much room. */
  str?: string;
  strSpace?: number;
  utf16?: boolean;
  create?: { handle: Integer; flags: Integer; info?: Record<string, Integer> };
  info?: Record<string, Integer>;
  text?: string;
  hex?: string;
  /** Text repeated up to `size`. */
  fill?: string;
  size?: number;
  /** How to read an out buffer of `size`. Entries are sorted by the bytes of their names. */
  as?: 'data' | 'info' | 'entries' | 'cstring' | 'mappings' | 'volume';
}

export const integer = (value: Integer): bigint => (value === 'NIL' ? NIL_HANDLE : BigInt(String(value).split(' ')[0]));

function casesIn(subfolder: string, behaviour: Case['behaviour']): Case[] {
  const folder = new URL(`../../fixtures/transcripts/${subfolder}`, import.meta.url);
  return fs
    .readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .flatMap((name): Case[] => JSON.parse(fs.readFileSync(new URL(name, folder), 'utf8')).cases ?? [])
    .map((recorded) => ({ ...recorded, behaviour }));
}

export const recordedCases = (): Case[] => [
  ...casesIn('', HOST_KINDS.Linux),
  ...casesIn('windows/', HOST_KINDS.Windows),
  ...casesIn('macos/', HOST_KINDS.macOS),
];

/** `actual` in the shape and notation of `expected`, so that the two are equal exactly if it meets the expectation. */
export function seenAs(expected: unknown, actual: unknown): unknown {
  if (Array.isArray(expected) && Array.isArray(actual))
    return actual.map((item, index) => seenAs(expected[index], item));
  if (typeof expected === 'object' && expected && typeof actual === 'object' && actual)
    return Object.fromEntries(Object.entries(expected).map(([key, value]) => [key, seenAs(value, actual[key])]));
  if (expected === undefined || !['number', 'bigint', 'boolean'].includes(typeof actual)) return actual;
  const value = BigInt(actual as number);
  const met = expected === 'VALID' ? value !== 0n && value !== NIL_HANDLE : value === integer(expected as Integer);
  return met ? expected : actual;
}
