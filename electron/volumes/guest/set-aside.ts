// Destroying on the guest's disk without hitting what has replaced an entry. The entry is first taken from its name, in
// one atomic step, and examined where nobody else can replace it. If it is not what was seen, it goes back.
//
// The name that it has meanwhile spells out what may be destroyed under it. So what a crash leaves there can be told
// from somebody's newer file.
import { FsError, hasCode, ignoring, stated } from '../../base/errors';
import { isSameFile, isUnchanged, withoutCtime } from '../../base/identity';
import { newTag } from '../temporary-names';
import type { FileInfo } from '../types';
import type { Descriptor } from './descriptor';
import { RENAME_EXCHANGE, RENAME_NOREPLACE } from './system-calls';

const PREFIX = '.gw-old-';
const TAG = newTag();
let lastSerial = 0;

const signatureOf = ({ hostId, sizeBytes, mtimeNs }: FileInfo): string =>
  [hostId?.inode ?? 0, sizeBytes, mtimeNs].map((number) => number.toString(36)).join('.');

const asideName = (...doomed: FileInfo[]): string =>
  [`${PREFIX}${TAG}-${(++lastSerial).toString(36)}`, ...doomed.map(signatureOf)].join('_');

const ignoringNoMeans = ignoring('ENOSPC', 'EDQUOT', 'EINVAL', 'ENOSYS');

const lookAgain = (): FsError => new FsError('ESTALE', { operation: 'remove' });

function stranded(folder: Descriptor, aside: string, name: string): FsError {
  const reason = stated(
    `It changed meanwhile, and one version of it is kept as ${folder.pathOf(aside)}.`,
    'Look at both.',
  );
  return new FsError('EIO', { operation: 'replace or remove', path: folder.pathOf(name), reason });
}

/** Unlinks what lies aside if it `isMeant`. After any other finding, or a failure, it is `putBack`. */
async function unlinkOrPutBack(
  folder: Descriptor,
  aside: string,
  isMeant: (found: FileInfo) => boolean,
  putBack: () => Promise<void>,
): Promise<void> {
  try {
    await folder.confirm();
    const found = await folder.lstat(aside);
    if (found && !isMeant(found)) throw lookAgain();
    if (found) await folder.unlink(aside);
  } catch (error) {
    await putBack();
    throw error;
  }
}

async function unlinkIf(folder: Descriptor, name: string, seen: FileInfo, isMeant: (found: FileInfo) => boolean) {
  const aside = asideName(seen);
  // A new name can need room, and on a full disk removing is the way out.
  const isAside = await folder.rename(name, folder, aside, RENAME_NOREPLACE).then(() => true, ignoringNoMeans);
  if (!isAside) return folder.unlink(name);
  await unlinkOrPutBack(folder, aside, isMeant, () =>
    folder.rename(aside, folder, name, RENAME_NOREPLACE).catch(() => Promise.reject(stranded(folder, aside, name))),
  );
}

export const unlinkIfUnchanged = (folder: Descriptor, name: string, seen: FileInfo): Promise<void> =>
  unlinkIf(folder, name, seen, (found) => isUnchanged(withoutCtime(seen), found));

/**
 * The source gets a second name beside the target, which is exchanged with it. So at every moment the target's name has
 * a whole file, and the source's name has nothing but the source. False, with nothing done, if the disk lacks the means.
 */
export async function replaceIfUnchanged(
  from: Descriptor,
  name: string,
  to: Descriptor,
  newName: string,
  seen: FileInfo,
): Promise<boolean> {
  const source = await from.lstat(name);
  if (!source) throw new FsError('ENOENT', { operation: 'rename' });
  // A rename that is not allowed must change nothing, as a plain one will show.
  if (!(await from.mayUnlink(source)) || (to !== from && !(await to.mayUnlink(source)))) return false;
  const aside = asideName(seen, source);
  const isLinked = await from.link(name, to, aside).then(() => true, ignoring('EPERM', 'EMLINK', 'ENOSPC', 'EDQUOT'));
  if (!isLinked) return false;
  const linked = (await to.lstat(aside).catch(() => source)) ?? source;
  const isSource = (found: FileInfo) => isSameFile(withoutCtime(linked), found);
  const exchange = () => to.rename(aside, to, newName, RENAME_EXCHANGE);
  const dropSecondName = async () => {
    const found = await to.lstat(aside);
    if (found && !isSource(found)) throw stranded(to, aside, newName);
    await to.unlink(aside);
  };

  try {
    await exchange();
  } catch (error) {
    await dropSecondName();
    if (hasCode(error, 'ENOENT')) throw lookAgain();
    ignoringNoMeans(error);
    return false;
  }
  await unlinkOrPutBack(
    to,
    aside,
    (found) => isUnchanged(withoutCtime(seen), found),
    () => exchange().then(dropSecondName, () => Promise.reject(stranded(to, aside, newName))),
  );
  // Whatever else has the old name by now came after the rename, and stays.
  await unlinkIf(from, name, source, isSource).catch(ignoring('ESTALE', 'ENOENT'));
  return true;
}

export async function clearLeftovers(folder: Descriptor, names: string[]): Promise<void> {
  for (const name of names.filter((candidate) => candidate.startsWith(PREFIX))) {
    const found = await folder.lstat(name);
    if (found && name.split('_').includes(signatureOf(found))) await folder.unlink(name).catch(ignoring('ENOENT'));
  }
}
