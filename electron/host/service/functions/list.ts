import { LIST } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { DIR_INFO_HEAD, OBJECT_INFO, STRING_HEAD, terminatorBytes } from '../../../shfl/structures';
import type { Call } from '../call';
import type { ListedEntry } from '../../state/listing';
import { hostPath } from '../paths';
import { refuse } from '../../refusal';

const [BYTES, FILTER, BUFFER, MORE, COUNT] = [3, 4, 5, 6, 7];
const MIN_BUFFER_BYTES = 128;
const NAME_AT = DIR_INFO_HEAD.sizeBytes + STRING_HEAD.sizeBytes;
const SHORT_NAME_AT = OBJECT_INFO.sizeBytes + 2;

export function list(call: Call): number {
  const [flags, roomBytes] = [call.u32(2), call.u32(BYTES)];
  if (roomBytes < MIN_BUFFER_BYTES || roomBytes > call.sizeBytes(BUFFER)) refuse(STATUS.INVALID_PARAMETER);
  const filter = call.sizeBytes(FILTER) === 0 ? undefined : call.text(FILTER);
  for (const index of [BYTES, MORE, COUNT]) call.setU32(index, 0);
  const directory = call.host.handles.usable(call.client, call.u32(0), call.u64(1));
  if (directory.kind !== 'directory') refuse(STATUS.INVALID_HANDLE);

  const { listing } = directory;
  // A filter is a path from the share's root, whichever directory the handle is.
  const entries =
    filter === undefined
      ? listing.whole
      : (listing.filtered ??= call.system.openFiltered(hostPath(call, directory.share, filter)));
  if (flags & LIST.RESTART) entries.rewind();

  const buffer = call.output(BUFFER).subarray(0, roomBytes);
  let [usedBytes, count, more] = [0, 0, 1];
  let status: number;
  try {
    do {
      const entry = listing.heldOver ?? entries.next(call.client);
      const entryBytes = entry ? writeEntry(call, buffer, usedBytes, entry) : 0;
      listing.heldOver = entryBytes === 0 ? entry : undefined;
      if (!entry || entryBytes === 0) {
        if (!entry) more = 0;
        status = count > 0 ? STATUS.SUCCESS : entry ? STATUS.MORE_THAN_FITS : STATUS.NO_MORE_FILES;
        break;
      }
      status = entry.examined ? STATUS.SUCCESS : STATUS.NO_DIRENT_INFO;
      usedBytes += entryBytes;
      count++;
    } while (usedBytes < roomBytes && !(flags & LIST.RETURN_ONE));
  } finally {
    // A name that cannot be encoded fails the call, yet the entries before it are delivered.
    call.setU32(COUNT, count);
    call.filled(BUFFER, usedBytes);
  }
  call.setU32(BYTES, usedBytes);
  call.setU32(MORE, more);
  return status;
}

/** Returns the bytes used, which is 0 if the entry does not fit. */
function writeEntry(call: Call, buffer: Buffer, at: number, entry: ListedEntry): number {
  const { client, system } = call;
  const { info, shortName } = entry;
  const name = system.nameForGuest(entry.name, client.encoding);
  const length = Buffer.byteLength(name, client.encoding);
  const size = length + terminatorBytes(client.encoding);
  // For UTF-16, VirtualBox wants room for two bytes for each byte of UTF-8.
  const wantedBytes = client.encoding === 'utf8' ? size : 2 * (Buffer.byteLength(name) + 1);
  if (at + NAME_AT + wantedBytes > buffer.length) return 0;
  buffer.fill(0, at, at + NAME_AT + size);
  OBJECT_INFO.write(buffer, at, call.runnable(info));
  if (shortName) {
    DIR_INFO_HEAD.write(buffer, at, { shortNameLength: shortName.length });
    buffer.write(shortName, at + SHORT_NAME_AT, 'utf16le');
  }
  STRING_HEAD.write(buffer, at + DIR_INFO_HEAD.sizeBytes, { size, length });
  buffer.write(name, at + NAME_AT, client.encoding);
  return NAME_AT + size;
}
