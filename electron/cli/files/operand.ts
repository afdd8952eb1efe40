// A location as it was typed. What a normalised path forgets still matters: a final slash, a final dot, `..` after a link.
import type { Workspace } from '../../app/workspace';
import { FsError, stated } from '../../base/errors';
import { rawBytesOf, workingFolder } from '../../base/exact-paths';
import type { NameCodec } from '../../vboxsf/options/name-codec';
import { joinPath, parentPath, parseLocation } from '../../volumes/location';
import { ShareVolume } from '../../volumes/share/share-volume';
import type { FileInfo, Place, Volume } from '../../volumes/volume';

export interface Operand extends Place {
  text: string;
  /** It ends in `/`, so it must be a folder. */
  endsInSlash: boolean;
  /** It ends in `.` or `..`, so it has no name of its own. */
  endsInDot: boolean;
}

/** How the volume spells names as bytes, unless that is plain UTF-8. */
export const namesOf = (volume: Volume): NameCodec | undefined =>
  volume instanceof ShareVolume && volume.mount.options.nls !== 'utf8' ? volume.mount.names : undefined;

/** Reads an argument that is not UTF-8 in the volume's character set. */
export function decodeArgument(text: string, volume: Volume): string {
  const bytes = rawBytesOf(text);
  const decoded = bytes ? namesOf(volume)?.decode(bytes) : text;
  if (decoded === undefined) throw new FsError('EILSEQ', { operation: 'use', path: text });
  return decoded;
}

/** `beforeLeaving` is given each folder that a `..` leads out of. */
export async function findOperand(
  workspace: Workspace,
  typed: string,
  beforeLeaving?: (folder: Place) => Promise<void>,
): Promise<Operand> {
  if (typed === '') {
    const reason = stated('The location is empty.', 'Give SHARE:/path or a local path.');
    throw new FsError('ENOENT', { operation: 'use', path: "''", reason });
  }
  const { share } = parseLocation(typed);
  const { volume } = await workspace.resolve({ share, path: '/' });
  const text = decodeArgument(typed, volume);
  const written = share === null ? text : text.slice(text.indexOf(':') + 1);
  let path = share === null && !written.startsWith('/') ? workingFolder() : '/';
  for (const name of written.split('/')) {
    if (name === '..') {
      await beforeLeaving?.({ volume, path });
      if ((await volume.stat(path)).type !== 'directory')
        throw new FsError('ENOTDIR', { operation: 'use', path: text });
      path = parentPath(await volume.realpath(path));
    } else if (name !== '' && name !== '.') path = joinPath(path, name);
  }
  return { volume, path, text, endsInSlash: written.endsWith('/'), endsInDot: /(^|\/)\.\.?\/*$/.test(written) };
}

/** Like lstat(2), which follows a link all the same when the path ends in a slash or a dot. */
export async function examine(operand: Operand, follow = false): Promise<FileInfo> {
  const { volume, path, text, endsInSlash, endsInDot } = operand;
  const mustBeFolder = endsInSlash || endsInDot;
  const stat = await (follow || mustBeFolder ? volume.stat(path) : volume.lstat(path));
  if (mustBeFolder && stat.type !== 'directory') throw new FsError('ENOTDIR', { operation: 'use', path: text });
  return stat;
}

/** The operand's own path, or where it leads if it is a link. */
export async function followed({ volume, path }: Place): Promise<Place> {
  return { volume, path: (await volume.lstat(path)).type === 'symlink' ? await volume.realpath(path) : path };
}

/** For `mv` and `rm`, which act on a name: refuses an operand that is not the entry's own name. */
export async function examineEntry(operand: Operand, operation: string): Promise<FileInfo> {
  const { volume, path, text, endsInSlash, endsInDot } = operand;
  if (path === '/' || endsInDot) {
    const cause = path === '/' ? 'It is the top folder.' : 'The path ends in . or ..';
    const reason = stated(cause, path === '/' ? 'Name what is in it.' : 'Give the folder by its name.');
    throw new FsError('EINVAL', { operation, path: text, reason });
  }
  const stat = await volume.lstat(path);
  if (endsInSlash && stat.type !== 'directory') throw new FsError('ENOTDIR', { operation, path: text });
  return stat;
}
