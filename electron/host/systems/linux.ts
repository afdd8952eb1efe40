// A Linux host. Its disk tells all names apart; for a case-insensitive mapping the service searches by itself.
import { fstatSync } from 'node:fs';
import { STATUS } from '../../shfl/status';
import { refuse } from '../refusal';
import type { HostState } from '../state/host-state';
import { foldCase } from '../strings';
import { NameFinder } from './name-finder';
import { Posix } from './posix/posix';
import { sameFile } from './sharing';
import type { PartToCopy, System } from './system';

/** VirtualBox swaps the two offsets, and passes on what copy_file_range(2) refuses. */
function startPart({ source, target, fromOffset: writeTo, toOffset: readFrom, sizeBytes }: PartToCopy) {
  if (target.appends) refuse(STATUS.INVALID_HANDLE);
  if (sameFile(source.identity, target.identity)) {
    const leftBytes = fstatSync(source.fd, { bigint: true }).size - readFrom;
    const distance = readFrom < writeTo ? writeTo - readFrom : readFrom - writeTo;
    if (distance < sizeBytes && distance < leftBytes) refuse(STATUS.INVALID_PARAMETER);
  }
  return { readFrom, writeTo };
}

export function linux(host: HostState): System {
  const names = new NameFinder({ fold: foldCase, inLinkTargets: false });
  return new Posix(host, {
    names,
    find: ({ share, path }) => (share.caseSensitive ? path : names.find(share.directory, path)),
    findDestination: ({ share, path }) => (share.caseSensitive ? path : names.findParent(share.directory, path)),
    nameFromGuest: (name) => name,
    nameForGuest: (name) => name,
    startPart,
  });
}
