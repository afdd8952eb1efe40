// The floor of the mount's rows: a FUSE server that makes only the requests and calls that those works need.
//   bare-mount SOCKET SHARE POINT
//
// It keeps what Gangway promises with default options. Names and attributes last 200 ms. Every open and every reading
// of a folder asks the host. A change waits for the host, and so does the first write to a file; later ones do by `close`.
// It leaves out the rest: modes and owners, links, letter case, locks between operations, limits on memory and handles,
// change events, the second open that checks a close, and all recovery from lost answers and handles. It serves one
// request at a time and blocks, so a slow call would stop every program.
import { constants, readSync, writevSync } from 'node:fs';
import { ERRNO } from '../../../electron/base/errno';
import { FsError } from '../../../electron/base/errors';
import { splitTime } from '../../../electron/base/file-times';
import { KiB, MiB, NS_PER_S } from '../../../electron/base/units';
import { Fusermount } from '../../../electron/fuse/fusermount';
import * as fuse from '../../../electron/fuse/protocol';
import { bufferIn, bufferInOut, bufferOut, string, u32, u64 } from '../../../electron/shfl/channel';
import { CREATE, CREATE_RESULT, INFORMATION, NIL_HANDLE, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { CREATE_PARMS, decodeDirInfos, OBJECT_INFO, type ObjectInfo } from '../../../electron/shfl/structures';
import { BlockingClient, type Call } from './blocking-client';

const { O_RDWR, O_WRONLY, S_IFDIR, S_IFMT, S_IFREG } = constants;
const TTL_MS = 200;
const PIECE_BYTES = MiB;
const PIECES_AHEAD = 4;
const BODY_AT = fuse.IN_HEADER.sizeBytes;

interface Node {
  id: number;
  path: string;
  info: ObjectInfo;
  learntAtMs: number;
  children?: Map<string, Node>;
  /** When `children` was last known to be whole. */
  listedAtMs: number;
  /** The version of which the kernel has pages. */
  pagedMtime?: bigint;
  writer?: OpenFile | undefined;
}

interface OpenFile {
  node: Node;
  handle: bigint;
  pieces: Map<number, Call>;
  lastWrite?: Call;
}

const [socket, share, point] = process.argv.slice(2);
const host = new BlockingClient(socket, share);
const message = Buffer.allocUnsafeSlow(fuse.MAX_IO_BYTES + fuse.PAGE_BYTES);
const listBuffer = Buffer.allocUnsafeSlow(64 * KiB);
const spareBuffers: Buffer[] = [];
const nodes = new Map<number, Node>();
const files = new Map<number, OpenFile>();
const listings = new Map<number, [string, Node][]>();
let [lastId, lastHandle] = [0, 0];

const nameAt = (at: number) => message.toString('utf8', at, message.indexOf(0, at));
const pathIn = ({ path }: Node, name: string) => (path ? `${path}/${name}` : name);
const isFresh = (sinceMs: number) => performance.now() - sinceMs < TTL_MS;
const isFolder = ({ info }: Node) => (info.mode & S_IFMT) === S_IFDIR;

function create(path: string, flags: number, mode = 0) {
  const parms = CREATE_PARMS.encode({ handle: NIL_HANDLE, flags, info: { mode } });
  host.call('CREATE', host.root, string(path), bufferInOut(parms));
  return CREATE_PARMS.read(parms);
}

function open(path: string, flags: number, mode?: number) {
  const opened = create(path, flags, mode);
  if (opened.handle === NIL_HANDLE) throw new FsError('ESTALE', { operation: 'open', path });
  return opened;
}

const close = (handle: bigint) => host.start('CLOSE', host.root, u64(handle));

function update(node: Node, info: ObjectInfo): Node {
  node.info = info;
  node.learntAtMs = performance.now();
  return node;
}

function newNode(path: string, info: ObjectInfo): Node {
  const node = { id: ++lastId, path, info, learntAtMs: performance.now(), listedAtMs: -Infinity };
  nodes.set(node.id, node);
  return node;
}

function learn(parent: Node, name: string, info: ObjectInfo, known = parent.children?.get(name)): Node {
  const node = known?.info.inode === info.inode ? update(known, info) : newNode(pathIn(parent, name), info);
  (parent.children ??= new Map()).set(name, node);
  return node;
}

function list(folder: Node): Map<string, Node> {
  const { handle, info } = open(folder.path, CREATE.DIRECTORY | CREATE.READ | CREATE.FAIL_IF_NEW);
  const before = folder.children;
  folder.children = new Map();
  const sent = [host.root, u64(handle), u32(0), u32(listBuffer.length), bufferIn(Buffer.alloc(0))];
  for (let more = true; more;) {
    const { status, parameters } = host.wait(host.start('LIST', ...sent, bufferOut(listBuffer), u32(0), u32(0)));
    for (const { name, info } of decodeDirInfos(listBuffer, parameters[7].value as number))
      if (name !== '.' && name !== '..') learn(folder, name, info, before?.get(name));
    more = status >= 0 && parameters[6].value !== 0;
  }
  close(handle);
  update(folder, info).listedAtMs = performance.now();
  return folder.children;
}

/** One name of a file stands for a run of them, which a listing answers. A folder's is looked up alone. */
function lookUp(parent: Node, name: string): Node | undefined {
  const known = parent.children?.get(name);
  if (isFresh(known?.learntAtMs ?? parent.listedAtMs)) return known;
  if (!known || !isFolder(known)) return list(parent).get(name);
  const { result, info } = create(known.path, CREATE.LOOKUP | CREATE.FAIL_IF_NEW);
  return result === CREATE_RESULT.FILE_EXISTS ? learn(parent, name, info) : undefined;
}

function attributesOf({ info }: Node) {
  const [[mtime, mtimeNs], [ctime, ctimeNs]] = [splitTime(info.mtime), splitTime(info.ctime)];
  const { size, mode, uid, gid } = info;
  return { ino: Number(info.inode), sizeBytes: size, mtime, mtimeNs, ctime, ctimeNs, mode, nlink: 1, uid, gid };
}

const nsLeft = (sinceMs: number) => Math.max(0, Math.floor((sinceMs + TTL_MS - performance.now()) * 1e6));

function entryOf(node: Node) {
  const validNs = nsLeft(node.learntAtMs);
  return { node: node.id, nameValidNs: validNs, attributesValidNs: validNs, attributes: attributesOf(node) };
}

const attributesReply = (node: Node) => [
  fuse.ATTRIBUTES_OUT.encode({ validNs: nsLeft(node.learntAtMs), attributes: attributesOf(node) }),
];

function opened(file: OpenFile, flags: number): Buffer {
  files.set(++lastHandle, file);
  return fuse.OPEN_OUT.encode({ handle: lastHandle, flags });
}

function fetchPiece({ node, handle, pieces }: OpenFile, index: number): void {
  const lengthBytes = Math.min(PIECE_BYTES, node.info.size - index * PIECE_BYTES);
  if (lengthBytes <= 0 || pieces.has(index)) return;
  const into = (lengthBytes === PIECE_BYTES && spareBuffers.pop()) || Buffer.allocUnsafe(lengthBytes);
  const range = [u64(index * PIECE_BYTES), u32(lengthBytes)];
  pieces.set(index, host.start('READ', host.root, u64(handle), ...range, bufferOut(into)));
}

function read(file: OpenFile, offset: number, end: number): Buffer[] {
  const first = Math.floor(offset / PIECE_BYTES);
  const passed = file.pieces.get(first - 2);
  if (passed?.reply && file.pieces.delete(first - 2)) spareBuffers.push(passed.parameters[4].value as Buffer);
  for (let index = first; index <= first + PIECES_AHEAD; index++) fetchPiece(file, index);
  const parts = [];
  for (let index = first, piece; index * PIECE_BYTES < end && (piece = file.pieces.get(index)); index++) {
    const start = index * PIECE_BYTES;
    parts.push((host.finish(piece)[4].value as Buffer).subarray(Math.max(0, offset - start), end - start));
  }
  return parts;
}

function setAttributes(node: Node): void {
  const { valid, mode, mtime, mtimeNs } = fuse.SETATTR_IN.read(message, BODY_AT);
  if (!(valid & (fuse.SET.MODE | fuse.SET.MTIME))) return;
  const change = OBJECT_INFO.encode({
    mode: valid & fuse.SET.MODE ? mode : 0,
    mtime: valid & fuse.SET.MTIME ? mtime * NS_PER_S + BigInt(mtimeNs) : 0n,
  });
  const access = (isFolder(node) ? CREATE.DIRECTORY : 0) | CREATE.READ | CREATE.ATTR_WRITE | CREATE.FAIL_IF_NEW;
  const { handle } = node.writer ?? open(node.path, access);
  const what = u32(INFORMATION.SET | INFORMATION.FILE);
  host.call('INFORMATION', host.root, u64(handle), what, u32(change.length), bufferInOut(change));
  update(node, OBJECT_INFO.read(change));
  if (!node.writer) close(handle);
}

function remove(parent: Node, flags: number): Buffer[] {
  const name = nameAt(BODY_AT);
  host.call('REMOVE', host.root, string(pathIn(parent, name)), u32(flags));
  nodes.delete(parent.children?.get(name)?.id ?? 0);
  parent.children?.delete(name);
  return [];
}

const { ASYNC_READ, BIG_WRITES, DO_READDIRPLUS, PARALLEL_DIROPS, MAX_PAGES, HANDLE_KILLPRIV_V2 } = fuse.INIT_FLAG;

const HANDLERS: Partial<Record<fuse.Operation, (node: Node) => Buffer[] | 'ENOENT'>> = {
  INIT() {
    const { major, minor, maxReadaheadBytes, flags } = fuse.INIT_IN.read(message, BODY_AT);
    const wanted = ASYNC_READ | BIG_WRITES | DO_READDIRPLUS | PARALLEL_DIROPS | MAX_PAGES | HANDLE_KILLPRIV_V2;
    const sizes = {
      maxReadaheadBytes,
      maxWriteBytes: fuse.MAX_IO_BYTES,
      maxPages: fuse.MAX_IO_BYTES / fuse.PAGE_BYTES,
    };
    return [
      fuse.INIT_OUT.encode({ major, minor: Math.min(minor, fuse.VERSION.minor), flags: flags & wanted, ...sizes }),
    ];
  },
  LOOKUP(parent) {
    const node = lookUp(parent, nameAt(BODY_AT));
    return node ? [fuse.ENTRY_OUT.encode(entryOf(node))] : 'ENOENT';
  },
  GETATTR(node) {
    if (!isFresh(node.learntAtMs)) update(node, create(node.path, CREATE.LOOKUP | CREATE.FAIL_IF_NEW).info);
    return attributesReply(node);
  },
  SETATTR: (node) => (setAttributes(node), attributesReply(node)),
  MKDIR(parent) {
    const name = nameAt(BODY_AT + fuse.MKDIR_IN.sizeBytes);
    const { handle, info } = open(pathIn(parent, name), CREATE.DIRECTORY | CREATE.READ | CREATE.FAIL_IF_EXISTS);
    close(handle);
    const node = learn(parent, name, info);
    node.listedAtMs = performance.now();
    return [fuse.ENTRY_OUT.encode(entryOf(node))];
  },
  CREATE(parent) {
    const name = nameAt(BODY_AT + fuse.CREATE_IN.sizeBytes);
    const mode = fuse.CREATE_IN.read(message, BODY_AT).mode | S_IFREG;
    const { handle, info } = open(pathIn(parent, name), CREATE.READ | CREATE.WRITE | CREATE.FAIL_IF_EXISTS, mode);
    const node = learn(parent, name, info);
    return [fuse.ENTRY_OUT.encode(entryOf(node)), opened((node.writer = { node, handle, pieces: new Map() }), 0)];
  },
  OPEN(node) {
    if (fuse.OPEN_IN.read(message, BODY_AT).flags & (O_WRONLY | O_RDWR)) throw new Error('No work opens to write.');
    const { handle, info } = open(node.path, CREATE.READ | CREATE.FAIL_IF_NEW);
    const file = { node: update(node, info), handle, pieces: new Map() };
    const keepsPages = node.pagedMtime === info.mtime;
    node.pagedMtime = info.mtime;
    if (!keepsPages) fetchPiece(file, 0);
    host.flush();
    return [opened(file, fuse.OPENED.NO_FLUSH | (keepsPages ? fuse.OPENED.KEEP_CACHE : 0))];
  },
  READ() {
    const { handle, offset, lengthBytes } = fuse.IO_IN.read(message, BODY_AT);
    return read(files.get(handle)!, offset, offset + lengthBytes);
  },
  WRITE({ info }) {
    const { handle, offset, lengthBytes } = fuse.IO_IN.read(message, BODY_AT);
    const [file, at] = [files.get(handle)!, BODY_AT + fuse.IO_IN.sizeBytes];
    const data = bufferIn(message.subarray(at, at + lengthBytes));
    const call = host.start('WRITE', host.root, u64(file.handle), u64(offset), u32(lengthBytes), data);
    if (file.lastWrite) host.flush();
    else host.finish(call);
    file.lastWrite = call;
    info.size = Math.max(info.size, offset + lengthBytes);
    return [fuse.WRITE_OUT.encode({ lengthBytes })];
  },
  FLUSH({ writer }) {
    if (writer?.lastWrite) host.finish(writer.lastWrite);
    return [];
  },
  RELEASE() {
    const { handle } = fuse.HANDLE_IN.read(message, BODY_AT);
    const file = files.get(handle)!;
    files.delete(handle);
    if (file.node.writer === file) file.node.writer = undefined;
    // It leaves with the next call.
    close(file.handle);
    return [];
  },
  UNLINK: (parent) => remove(parent, REMOVE.FILE),
  RMDIR: (parent) => remove(parent, REMOVE.DIR),
  RENAME(parent) {
    const target = nodes.get(fuse.RENAME_IN.read(message, BODY_AT).newParent)!;
    const at = BODY_AT + fuse.RENAME_IN.sizeBytes;
    const [from, to] = [nameAt(at), nameAt(message.indexOf(0, at) + 1)];
    const node = parent.children!.get(from)!;
    host.call('RENAME', host.root, string(node.path), string(pathIn(target, to)), u32(RENAME.FILE | RENAME.REPLACE));
    parent.children!.delete(from);
    target.children!.set(to, Object.assign(node, { path: pathIn(target, to) }));
    return [];
  },
  OPENDIR: () => [fuse.OPEN_OUT.encode({ handle: ++lastHandle })],
  READDIRPLUS(folder) {
    const { handle, offset, lengthBytes } = fuse.IO_IN.read(message, BODY_AT);
    if (offset === 0) listings.set(handle, [...list(folder)]);
    const [entries, reply] = [listings.get(handle)!, Buffer.allocUnsafe(lengthBytes)];
    let at = 0;
    for (let index = offset; index < entries.length; index++) {
      const [name, node] = entries[index];
      const [nameBytes, textAt] = [Buffer.byteLength(name), at + fuse.DIRECTORY_ENTRY.sizeBytes];
      const end = (textAt + nameBytes + 7) & ~7;
      if (end > lengthBytes) break;
      const entry = entryOf(node);
      const head = { entry, ino: entry.attributes.ino, next: index + 1, nameBytes, type: node.info.mode >> 12 };
      fuse.DIRECTORY_ENTRY.write(reply.fill(0, at, end), at, head);
      reply.write(name, textAt);
      at = end;
    }
    return [reply.subarray(0, at)];
  },
  RELEASEDIR: () => (listings.delete(fuse.HANDLE_IN.read(message, BODY_AT).handle), []),
};

function serve(device: number): void {
  const byOpcode = new Map(Object.entries(HANDLERS).map(([name, handler]) => [fuse.OPCODE[name], handler]));
  const unanswered = new Set<number>([fuse.OPCODE.FORGET, fuse.OPCODE.BATCH_FORGET, fuse.OPCODE.INTERRUPT]);
  newNode('', create('', CREATE.LOOKUP | CREATE.FAIL_IF_NEW).info);
  for (;;) {
    try {
      readSync(device, message, 0, message.length, null);
    } catch (error) {
      if (error.code === 'ENODEV') return;
      throw error;
    }
    const { opcode, unique, node } = fuse.IN_HEADER.read(message);
    if (unanswered.has(opcode)) continue;
    const reply = byOpcode.get(opcode)?.(nodes.get(node)!) ?? 'ENOSYS';
    const [error, parts] = typeof reply === 'string' ? [-ERRNO[reply], []] : [0, reply];
    const lengthBytes = parts.reduce((sum, part) => sum + part.length, fuse.OUT_HEADER.sizeBytes);
    writevSync(device, [fuse.OUT_HEADER.encode({ lengthBytes, error, unique }), ...parts]);
  }
}

const flags = { readOnly: false, exec: true, isOpenToOthers: false, checksModes: false };
void Fusermount.find().then(async (fusermount) => serve(await fusermount.mount(point, share, flags)));
