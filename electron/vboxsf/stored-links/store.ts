// Making a stored link. It is written under a draft's name and renamed, so that a half-written one never has the name.
import { constants } from 'node:fs';
import { hasCode, ignoring, stated } from '../../base/errors';
import { isSameFile, LINK_FILE_BYTES, withoutCtime } from '../../base/identity';
import { mayPass, retryBriefly } from '../../base/retry';
import { CREATE } from '../../shfl/protocol';
import type { ObjectInfo } from '../../shfl/structures';
import { versionOf } from '../attributes';
import { failure } from '../names';
import type { NewName } from '../remote/remote-share';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import type { LinkManner } from '../types';
import { encodeLink, MAX_TARGET_BYTES } from './format';

const FILE_MODE = constants.S_IRUSR | constants.S_IWUSR | constants.S_IRGRP | constants.S_IROTH;

function checkLength(target: string): void {
  const sizeBytes = Buffer.byteLength(target);
  if (sizeBytes <= MAX_TARGET_BYTES) return;
  const cause = `Its target is ${sizeBytes} bytes long, and a link that is stored as a file holds ${MAX_TARGET_BYTES}.`;
  throw failure('ENAMETOOLONG', stated(cause, 'Shorten the target, or let the host allow real links.'));
}

/** The caller holds the name's lock. */
export async function storeLink(walk: Walk, place: Place, target: string, manner: LinkManner): Promise<Inode> {
  const { sb } = walk;
  const { share, names, storedLinks } = sb;
  checkLength(target);
  if (await walk.lookupLocked(place)) throw failure('EEXIST');
  const path = names.pathOf(place);
  const draft = manner.isTemporary ? path : names.pathOf({ ...place, name: storedLinks.drafts.newName() });
  let written: ObjectInfo | undefined;
  try {
    await write(sb, draft, encodeLink(target), manner, (info) => (written = info));
    if (draft !== path) await patiently(sb, () => share.rename(draft, path, 'file', false));
  } catch (error) {
    if (written) await discard(sb, draft);
    else storedLinks.drafts.abandon();
    throw error;
  }
  const expected = { ...(written as ObjectInfo), size: LINK_FILE_BYTES };
  const found = await share.lookup(path);
  const link = walk.hold(names.created(place, found?.size === LINK_FILE_BYTES ? found : expected, walk.origin, target));
  // Windows gives a new name the birth time of what had it a moment ago. Such a link is simply read once more.
  const isOurs = found?.size === LINK_FILE_BYTES && isSameFile(withoutCtime(versionOf(expected)), versionOf(found));
  if (isOurs) storedLinks.noteMade(link);
  else names.doubt(place);
  return link;
}

/** The cache never hears of a draft. So a lost handle cannot be reopened, and ESTALE starts the whole call again. */
function write(
  { share, names, handles, resources }: Superblock,
  path: string,
  contents: Buffer,
  { mustFlush }: LinkManner,
  onCreated: (info: ObjectInfo) => void,
): Promise<void> {
  // Nobody else knows the name, so whatever has it is spelt like it.
  const name: NewName = { path, knownToExist: false, isListed: () => Promise.resolve(true) };
  return resources.traffic.ownHandles.run(1, async () => {
    const lease = await share.create(name, CREATE.WRITE, FILE_MODE);
    onCreated(lease.info);
    const file = handles.adopt(names.inPassing(lease.info), lease, CREATE.WRITE);
    try {
      await file.write(0, contents);
      if (mustFlush) await file.flush();
    } finally {
      await handles.close(file);
    }
  });
}

/** A virus scanner may hold a file that has just been written. */
const patiently = ({ resources }: Superblock, call: () => Promise<void>): Promise<void> =>
  retryBriefly(call, (error) => mayPass(error) || hasCode(error, 'ESTALE'), resources.clock);

async function discard(sb: Superblock, draft: string): Promise<void> {
  const remove = () => sb.share.remove(draft, 'file').catch(ignoring('ENOENT'));
  await patiently(sb, remove).catch(() => sb.storedLinks.drafts.abandon());
}
