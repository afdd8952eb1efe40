// A Windows 10 host on NTFS, played on the local disk. It follows recordings of VirtualBox's Windows build under Wine,
// and where Wine differs or they are silent, Microsoft's documentation. docs/socket.md says how things are stored.
import fs from 'node:fs';
import { devNull } from 'node:os';
import { setTimesSync } from '../../../base/file-times';
import { ADDITIONAL, DOS } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import type { ObjectInfo } from '../../../shfl/structures';
import { attempt, refuse } from '../../refusal';
import type { Client } from '../../state/client';
import type { Open, OpenFile, RangeLock } from '../../state/handles';
import type { HostState } from '../../state/host-state';
import type { EntryStream } from '../../state/listing';
import { isDirectory, openDescriptor, readAt, readLinkAt, withoutLinks } from '../local-files';
import { checkMayOpen } from '../sharing';
import type { Description, FileRequest, HostPath, OpenedFile, PartToCopy, System } from '../system';
import { nameMatcher } from '../wildcards';
import { attributesOf, cutTime, markForArchive, replaceAttributes, storeBirthTime } from './attributes';
import { claimsOf, copy, remove, rename } from './changes';
import { WindowsEntries } from './entries';
import { ListedCopies } from './listed-copies';
import { checkRange, lockRange, unlockRange } from './locks';
import { ntPath, upperCase, win32Path } from './names';
import { statOf, type LocalFile } from './system-calls';
import { describeEntry, describeTarget, Volume, type Entry } from './volume';

/** Every device is played as NUL, which takes data and keeps none. */
const isDevice = (open: Open): boolean => open.kind === 'file' && fs.fstatSync(open.fd).isCharacterDevice();

const localFile = (open: Open): LocalFile => (open.kind === 'file' ? open.fd : open.path);

/** VirtualBox changes a folder by its path, so there the handle's access does not count. */
function changeable(open: Open): LocalFile {
  if (open.kind === 'file' && (!open.writesAttributes || isDevice(open))) refuse(STATUS.ACCESS_DENIED);
  return localFile(open);
}

function checkAccess(granted: boolean): void {
  if (!granted) refuse(STATUS.ACCESS_DENIED);
}

export class Windows implements System {
  readonly claimsCaseSensitive = false;
  readonly hasAttributeHandles = true;
  readonly addedPermissions = 0o111;
  // eslint-disable-next-line no-control-regex
  readonly refusedCharacters = /[:|\\\x00-\x1f]/;
  readonly #host: HostState;
  readonly #volume = new Volume();
  readonly #copies = new ListedCopies();

  constructor(host: HostState) {
    this.#host = host;
  }

  nameFromGuest = (name: string): string => name;
  nameForGuest = (name: string): string => name;

  /** A junction is described by its target, without the reparse bit. Only one that leads nowhere shows itself. */
  lookUp({ seesLinks }: Client, at: HostPath): Description | undefined {
    const { entry } = this.#volume.find(ntPath(at));
    if (!entry?.link) return entry && describeEntry(entry);
    const target = () => describeTarget(this.#volume.followed(entry));
    if (!seesLinks) return target();
    return (entry.link === 'junction' ? attempt(target) : undefined) ?? describeEntry(entry);
  }

  openFile(_client: Client, at: HostPath, request: FileRequest): OpenedFile {
    const wanted = win32Path(at);
    const { path, entry } = this.#volume.find(wanted);
    if (wanted.isDevice) return { path, fd: fs.openSync(devNull, 'r+'), created: request.creates };
    if (!entry && wanted.endsInSlash) refuse(STATUS.INVALID_NAME);

    const opened = entry
      ? this.#openExisting(entry, request)
      : this.#volume.making(wanted, path, () => this.#open(path, request, undefined));
    return request.access.writes ? { ...opened, onClose: this.#copies.hold(opened.fd) } : opened;
  }

  makeDirectory(_client: Client, at: HostPath): void {
    const wanted = win32Path(at);
    const { path } = this.#volume.find(wanted);
    if (wanted.isDevice) refuse(STATUS.INVALID_NAME);
    this.#volume.making(wanted, path, () => fs.mkdirSync(path));
    attempt(() => replaceAttributes(path, DOS.NOT_INDEXED));
  }

  openDirectory(_client: Client, at: HostPath) {
    const path = this.#folderOf(this.#volume.existing(ntPath(at)));
    return { path, identity: statOf(path), entries: new WindowsEntries(this.#volume, this.#copies, path) };
  }

  openFiltered({ share, path }: HostPath): EntryStream {
    const patternAt = path.lastIndexOf('/') + 1;
    const folder = this.#folderOf(this.#volume.existing(ntPath({ share, path: path.slice(0, patternAt - 1) })));
    // By MS-FSA, *.* also matches a name without a dot.
    const pattern = path.slice(patternAt).replace(/^(?:\*\.\*)?$/, '*');
    return new WindowsEntries(this.#volume, this.#copies, folder, nameMatcher(pattern, upperCase));
  }

  describe(open: Open): Description {
    if (!isDevice(open)) return describeTarget(localFile(open));
    return { mode: fs.constants.S_IFREG | 0o666, dos: DOS.DEVICE, additional: ADDITIONAL.NOTHING };
  }

  setTimes(open: Open, { atime, mtime, btime }: ObjectInfo): void {
    const file = changeable(open);
    if (atime || mtime) setTimesSync(file, atime ? cutTime(atime) : undefined, mtime ? cutTime(mtime) : undefined);
    if (btime) storeBirthTime(file, cutTime(btime));
    if (atime || mtime || btime) this.#copies.renew(statOf(file));
  }

  setMode(open: Open, { mode, dos }: ObjectInfo): void {
    const file = changeable(open);
    replaceAttributes(file, dos || (mode & 0o222 ? 0 : DOS.READ_ONLY));
    this.#copies.renew(statOf(file));
  }

  read(file: OpenFile, into: Buffer, start: bigint): number {
    checkAccess(file.reads);
    checkRange(this.#host.handles, file, 'read', { start, end: start + BigInt(into.length) });
    return readAt(file.fd, into, start);
  }

  write(file: OpenFile, data: Buffer, offset: bigint): number {
    checkAccess(file.writes);
    if (isDevice(file)) return data.length;
    const start = file.appends ? statOf(file.fd).size : offset;
    checkRange(this.#host.handles, file, 'write', { start, end: start + BigInt(data.length) });
    markForArchive(file.fd);
    return this.#host.disk.write(file.fd, data, Number(offset), file.appends);
  }

  resize(file: OpenFile, sizeBytes: number): void {
    checkAccess(file.writes);
    if (isDevice(file)) return;
    this.#host.disk.resize(file.fd, sizeBytes);
    markForArchive(file.fd);
  }

  flush(file: OpenFile): void {
    checkAccess(file.writes);
    if (!isDevice(file)) fs.fsyncSync(file.fd);
  }

  lock(file: OpenFile, range: RangeLock): void {
    lockRange(this.#host.handles, file, range);
  }

  unlock(file: OpenFile, range: RangeLock): void {
    unlockRange(file, range);
  }

  remove(at: HostPath, kind: 'file' | 'directory' | 'link'): void {
    remove(this.#host, this.#volume, win32Path(at), kind);
  }

  rename(_client: Client, from: HostPath, to: HostPath, flags: number): void {
    rename(this.#host, this.#volume, win32Path(from), win32Path(to), flags);
  }

  readLink(at: HostPath): Buffer {
    const { path, link } = this.#volume.existing(win32Path(at));
    return link === 'junction' ? refuse(STATUS.NOT_SYMLINK) : readLinkAt(path);
  }

  /** VirtualBox does not look at a relative target, so only a slash at its end makes a link to a folder. */
  makeLink(at: HostPath, target: string): Description {
    if (!this.#host.behaviour.linkPrivilege) refuse(STATUS.PRIVILEGE_NOT_HELD);
    const wanted = win32Path(at);
    const { path } = this.#volume.find(wanted);
    if (wanted.isDevice) refuse(STATUS.INVALID_NAME);
    this.#volume.making(wanted, path, () => fs.symlinkSync(target, path));
    if (!target.endsWith('/')) this.#volume.markFileLink(fs.lstatSync(path, { bigint: true }));
    // The reply comes from a lookup, which misses a name that lost its trailing dot.
    return describeEntry(this.#volume.existing(ntPath(at)));
  }

  copyFile(from: HostPath, to: HostPath): void {
    copy(this.#host, this.#volume, win32Path(from), win32Path(to));
  }

  startPart({ fromOffset, toOffset }: PartToCopy) {
    return { readFrom: fromOffset, writeTo: toOffset };
  }

  #openExisting(entry: Entry, request: FileRequest): OpenedFile {
    const { access, ifExists, creates } = request;
    if (ifExists === 'fail') refuse(STATUS.ALREADY_EXISTS);
    const path = this.#volume.followed(entry);
    const existing = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    // CreateFileW opens no folder without a flag that VirtualBox does not give.
    checkAccess(!(entry.dos & DOS.DIRECTORY) && !existing?.isDirectory());
    if (!existing) return this.#open(path, request, undefined);

    const dos = attributesOf(path, existing);
    const writes = access.writes || ifExists === 'empty';
    checkAccess(!(writes && dos & DOS.READ_ONLY));
    // CREATE_ALWAYS must ask for the hidden and system bits that the file has, and VirtualBox asks for none.
    const supersedes = ifExists === 'empty' && creates;
    checkAccess(!(supersedes && dos & (DOS.HIDDEN | DOS.SYSTEM)));
    checkMayOpen(claimsOf(this.#host), existing, { ...access, writes });
    const opened = this.#open(path, request, existing);
    if (ifExists === 'empty') {
      markForArchive(opened.fd);
      this.#copies.renew(statOf(opened.fd));
    }
    return opened;
  }

  /** The mode that was sent for a new file is ignored. */
  #open(path: string, request: FileRequest, existing: fs.BigIntStats | undefined): OpenedFile {
    const opened = openDescriptor(this.#host.disk, path, { ...request, permissions: 0o666 }, existing);
    return { ...opened, path: withoutLinks(path) };
  }

  /** A link that was made for a file cannot be opened as a folder, even if it leads to one. */
  #folderOf(entry: Entry): string {
    const path = this.#volume.followed(entry);
    if (!(entry.dos & DOS.DIRECTORY) || isDirectory(path) === false) refuse(STATUS.NOT_A_DIRECTORY);
    fs.accessSync(path, fs.constants.R_OK);
    return withoutLinks(path);
  }
}
