// The structures of the shared-folder protocol. Every decoder throws Malformed for bytes that do not fit.
import { bool, i64, Malformed, padding, size64, struct, u16, u32, u64, type ValueOf } from '../base/struct';

/** SHFLFSOBJINFO. Times are nanoseconds since 1970; the fields after `additional` hold only if it says UNIX. */
export const OBJECT_INFO = struct({
  size: size64,
  allocated: size64,
  atime: i64,
  mtime: i64,
  ctime: i64,
  btime: i64,
  mode: u16,
  dos: u16,
  additional: u32,
  uid: u32,
  gid: u32,
  links: u32,
  inodeDevice: u32,
  inode: u64,
  userFlags: u32,
  generation: u32,
  device: u32,
});
export type ObjectInfo = ValueOf<typeof OBJECT_INFO>;

const BEFORE_INFO = { handle: u64, result: u32, flags: u32 };

/** SHFLCREATEPARMS, and its first fields alone. */
export const CREATE_PARMS = struct({ ...BEFORE_INFO, info: OBJECT_INFO });
export const CREATE_HEAD = struct(BEFORE_INFO);
export type CreateParms = ValueOf<typeof CREATE_PARMS>;

/** SHFLVOLINFO. */
export const VOLUME_INFO = struct({
  total: size64,
  available: size64,
  unit: u32,
  sector: u32,
  serial: u32,
  maxName: u32,
  remote: bool,
  caseSensitive: bool,
  readOnly: bool,
  unicode: bool,
  compressed: bool,
  fileCompression: bool,
  reserved: padding(2),
});
export type VolumeInfo = ValueOf<typeof VOLUME_INFO>;

/** SHFLMAPPING. */
export const MAPPING = struct({ status: u32, root: u32 });

/** The head of an SHFLSTRING: `size` bytes of room follow, of which `length` are text, then a terminator. */
export const STRING_HEAD = struct({ size: u16, length: u16 });

/** SHFLDIRINFO up to its name, an SHFLSTRING. The next entry follows that, unaligned. */
export const DIR_INFO_HEAD = struct({ info: OBJECT_INFO, shortNameLength: u16, shortName: padding(28) });

export interface DirInfo {
  name: string;
  info: ObjectInfo;
}

export type StringEncoding = 'utf8' | 'utf16le';

export const terminatorBytes = (encoding: StringEncoding): number => (encoding === 'utf8' ? 1 : 2);

/** An empty SHFLSTRING for the host to fill in. */
export function stringRoom(size: number): Buffer {
  const buffer = Buffer.allocUnsafe(STRING_HEAD.sizeBytes + size).fill(0);
  STRING_HEAD.write(buffer, 0, { size });
  return buffer;
}

export function encodeString(text: string, encoding: StringEncoding = 'utf8'): Buffer {
  const length = Buffer.byteLength(text, encoding);
  const buffer = stringRoom(length + terminatorBytes(encoding));
  STRING_HEAD.write(buffer, 0, { length });
  buffer.write(text, STRING_HEAD.sizeBytes, encoding);
  return buffer;
}

export function decodeString(buffer: Buffer, at = 0, encoding: StringEncoding = 'utf8'): string {
  const { size, length } = STRING_HEAD.read(buffer, at);
  const start = at + STRING_HEAD.sizeBytes;
  if (length + terminatorBytes(encoding) > size || start + size > buffer.length)
    throw new Malformed('a string that overruns its room');
  return buffer.toString(encoding, start, start + length);
}

export function decodeDirInfos(buffer: Buffer, count: number, encoding: StringEncoding = 'utf8'): DirInfo[] {
  const entries: DirInfo[] = [];
  for (let at = 0; entries.length < count;) {
    const nameAt = at + DIR_INFO_HEAD.sizeBytes;
    entries.push({ info: OBJECT_INFO.read(buffer, at), name: decodeString(buffer, nameAt, encoding) });
    at = nameAt + STRING_HEAD.sizeBytes + buffer.readUInt16LE(nameAt);
  }
  return entries;
}
