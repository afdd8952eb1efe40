import { statSync } from 'node:fs';
import { FsError, stated } from '../base/errors';
import { absolutePath, requireUtf8 } from '../base/exact-paths';
import { parseShareSpec, type ShareSpec } from '../host/share-spec';
import { shareKey } from '../settings/share-names';
import { DEVICE_PATH, isGuest } from './guest';

/** Plain data. The demo is the embedded host with no shares of the user's. */
export type HostChoice = { kind: 'device' | 'unix'; path: string } | { kind: 'embedded'; shares: ShareSpec[] };

/** The values of `--host` and `--share`, as they were written. */
export interface HostWords {
  host?: string | undefined;
  shares: readonly string[];
}

const refusal = (what: string, cause: string, remedy: string) =>
  new FsError('EINVAL', { operation: `use ${what}`, reason: stated(cause, remedy) });

export function parseShares(words: readonly string[]): ShareSpec[] {
  const shares = words.map((word) => parseShareSpec(requireUtf8(word, '--share')));
  const keys = shares.map(({ name }) => shareKey(name));
  const twin = shares.find(({ name }, index) => keys.indexOf(shareKey(name)) < index);
  if (twin) throw refusal(`--share ${twin.name}`, 'Two shares have that name, letter case aside.', 'Rename one.');
  return shares;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function embedded(words: readonly string[]): HostChoice {
  const shares = parseShares(words);
  const missing = shares.find(({ directory }) => !isFolder(directory));
  if (missing) {
    const syntax = 'Write it as NAME=DIR[,ro][,symlinks][,automount=POINT].';
    throw refusal(`--share ${missing.name}`, `There is no folder ${missing.directory}.`, syntax);
  }
  return { kind: 'embedded', shares };
}

/** In a guest, `auto` is the device even if that cannot be opened: a demo there would hide what is wrong. */
export function chooseHost({ host = 'auto', shares }: HostWords, root = '/'): HostChoice {
  if (host === 'embedded') return embedded(shares);
  if (host === 'auto') {
    return shares.length === 0 && isGuest(root) ? { kind: 'device', path: DEVICE_PATH } : embedded(shares);
  }
  const [, kind, path] = /^(device|unix):(.+)$/s.exec(host === 'device' ? `device:${DEVICE_PATH}` : host) ?? [];
  if (path === undefined) {
    throw refusal(`--host ${host}`, 'There is no such host.', 'Use auto, device, device:PATH, unix:PATH or embedded.');
  }
  if (shares.length > 0) {
    throw refusal(`--share with --host ${host}`, 'Only the embedded host takes its shares from us.', 'Leave one out.');
  }
  // A socket's path stays as it is: made absolute, it could pass the 107 bytes that one may have.
  return kind === 'device'
    ? { kind, path: absolutePath(path, 'the device') }
    : { kind: 'unix', path: requireUtf8(path, 'the socket') };
}

export const isDemo = (host: HostChoice): boolean => host.kind === 'embedded' && host.shares.length === 0;

export function describeHost(host: HostChoice): string {
  if (host.kind !== 'embedded') return `${host.kind}:${host.path}`;
  return isDemo(host) ? 'embedded (a demo, with sample files on this machine)' : 'embedded';
}
