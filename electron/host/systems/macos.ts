// A macOS host: the file code of Linux, on an APFS disk that ignores case and Unicode form but keeps spellings.
import type { HostState } from '../state/host-state';
import { NameFinder } from './name-finder';
import { Posix } from './posix/posix';
import type { System } from './system';

/** Unicode's full case folding, in which ß is ss and a dotless ı is no i. */
const foldCharacter = (character: string): string =>
  character === 'ı' ? character : character.toLowerCase().toUpperCase().toLowerCase();

const fold = (name: string): string =>
  name
    .normalize('NFD')
    .replace(/[A-Z]+|\P{ASCII}/gu, foldCharacter)
    .normalize('NFD');

export function macos(host: HostState): System {
  const names = new NameFinder({ fold, inLinkTargets: true });
  return new Posix(host, {
    names,
    find: ({ share, path }) => names.find(share.directory, path),
    // An entry that is replaced keeps its spelling, as one that is overwritten does.
    findDestination({ share, path }, source) {
      const found = names.find(share.directory, path);
      return found === source ? names.findParent(share.directory, path) : found;
    },
    nameFromGuest: (name, encoding) => (encoding === 'utf8' ? name : name.normalize('NFD')),
    nameForGuest: (name, encoding) => (encoding === 'utf8' ? name : name.normalize('NFC')),
    startPart: ({ fromOffset, toOffset }) => ({ readFrom: fromOffset, writeTo: toOffset }),
  });
}
