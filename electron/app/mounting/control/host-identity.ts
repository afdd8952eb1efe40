// How processes tell that they speak of the same host, or the same share.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import type { ShareSpec } from '../../../host/share-spec';
import { isSameShare, shareKey } from '../../../settings/share-names';
import type { HostChoice } from '../../host-choice';

const specOf = ({ name, directory, readOnly, symlinks, automount }: ShareSpec): string =>
  [
    `${name}=${directory}`,
    readOnly && 'ro',
    symlinks && 'symlinks',
    automount !== undefined && `automount=${automount}`,
  ]
    .filter(Boolean)
    .join(',');

/** The words that choose this host, from any working folder. */
export const hostWords = (host: HostChoice): string[] =>
  host.kind === 'embedded'
    ? ['--host', 'embedded', ...host.shares.flatMap((share) => ['--share', specOf(share)])]
    : ['--host', `${host.kind}:${resolve(host.path)}`];

/** Fit for a file's name. */
export const hostKey = (host: HostChoice): string =>
  createHash('sha256').update(hostWords(host).join('\0')).digest('hex').slice(0, 16);

/** A share of the embedded host is its folder, whatever other shares the process was given. */
export function sourceOf(host: HostChoice, share: string): string {
  const place =
    host.kind === 'embedded' ? host.shares.find(({ name }) => isSameShare(name, share))?.directory : host.path;
  return JSON.stringify([host.kind, place && resolve(place), shareKey(share)]);
}
