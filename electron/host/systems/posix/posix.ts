// VirtualBox's file code for Unix, which Linux and macOS share.
import fs, { type BigIntStats } from 'node:fs';
import { dirname } from 'node:path';
import { cutToMicroseconds, setTimesSync } from '../../../base/file-times';
import { RENAME } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import type { ObjectInfo } from '../../../shfl/structures';
import { attempt, refuse, statusOf } from '../../refusal';
import type { Client } from '../../state/client';
import type { Claim, Open, OpenFile } from '../../state/handles';
import type { EntryStream } from '../../state/listing';
import type { HostState } from '../../state/host-state';
import { foldCase } from '../../strings';
import {
  checkRenameKind,
  copyContent,
  entryAt,
  isDirectory,
  moveEntry,
  openDescriptor,
  permissionsOfDos,
  readAt,
  readLinkAt,
} from '../local-files';
import type { NameFinder } from '../name-finder';
import { checkMayOpen, checkMayTakeName, checkNothingOpenBelow, sameFile } from '../sharing';
import type { Description, FileRequest, HostPath, OpenedFile, PartToCopy, System } from '../system';
import { nameMatcher } from '../wildcards';
import { describe, statFor, statIfPresent } from './describe';
import { PosixEntries } from './entries';

/** What differs between Unix hosts. */
export interface Flavour extends Pick<System, 'nameFromGuest' | 'nameForGuest' | 'startPart'> {
  names: NameFinder;
  /** The local path. */
  find(at: HostPath): string;
  /** The local path that the entry at the local path `source` gets by a rename. */
  findDestination(at: HostPath, source?: string): string;
}

/** Directory handles go by path, so they lose a directory that is renamed. */
const statOf = (open: Open): BigIntStats =>
  open.kind === 'file' ? fs.fstatSync(open.fd, { bigint: true }) : fs.statSync(open.path, { bigint: true });

/** For a client that wants the errors of Windows, which tells a missing parent from a missing file. */
const blamingParent = (status: number, ...paths: string[]): number =>
  status === STATUS.FILE_NOT_FOUND && paths.some((path) => !isDirectory(dirname(path)))
    ? STATUS.PATH_NOT_FOUND
    : status;

/** The local disk gives the same error for a file and for a path through one. */
const blamingFile = (status: number, path: string): number =>
  status === STATUS.PATH_NOT_FOUND && isDirectory(path) === false ? STATUS.NOT_A_DIRECTORY : status;

function withDirectoryErrors<T>(client: Client, path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const status = statusOf(error);
    return refuse(client.wantsWindowsErrors ? blamingParent(blamingFile(status, path), path) : status);
  }
}

export class Posix implements System {
  readonly claimsCaseSensitive = true;
  readonly hasAttributeHandles = false;
  readonly addedPermissions = 0;
  readonly refusedCharacters = undefined;
  readonly nameFromGuest: System['nameFromGuest'];
  readonly nameForGuest: System['nameForGuest'];
  readonly #host: HostState;
  readonly #flavour: Flavour;

  constructor(host: HostState, flavour: Flavour) {
    this.#host = host;
    this.#flavour = flavour;
    this.nameFromGuest = flavour.nameFromGuest;
    this.nameForGuest = flavour.nameForGuest;
  }

  lookUp(client: Client, at: HostPath): Description | undefined {
    const path = client.seesLinks ? this.#flavour.find(at) : this.#followed(at);
    const stats = statIfPresent(client, path);
    if (!stats && !path.endsWith('/') && isDirectory(dirname(path))) return undefined;
    // Some versions of Node also call a path through a file absent, so any other absence is looked at again.
    return describe(stats ?? statFor(client, path), path);
  }

  openFile(client: Client, at: HostPath, request: FileRequest): OpenedFile {
    const { access, ifExists } = request;
    const path = this.#followed(at);
    const isPlain = ifExists === 'fail' || (ifExists === 'open' && !request.creates && this.#claims().length === 0);
    const existing = isPlain ? undefined : attempt(() => statIfPresent(client, path));
    if (existing) checkMayOpen(this.#claims(), existing, { ...access, writes: access.writes || ifExists === 'empty' });
    try {
      const { fd, created } = this.#changing([path], () => openDescriptor(this.#host.disk, path, request, existing));
      return { fd, created, path };
    } catch (error) {
      const status = statusOf(error);
      if (!client.wantsWindowsErrors) refuse(status);
      const fileWithSlash = path.endsWith('/') && isDirectory(path.slice(0, -1)) === false;
      return refuse(
        status === STATUS.PATH_NOT_FOUND && fileWithSlash ? STATUS.INVALID_NAME : blamingParent(status, path),
      );
    }
  }

  makeDirectory(client: Client, at: HostPath): void {
    const path = this.#flavour.find(at);
    withDirectoryErrors(client, path, () => this.#changing([path], () => fs.mkdirSync(path)));
  }

  openDirectory(client: Client, at: HostPath) {
    const path = this.#followed(at);
    return withDirectoryErrors(client, path, () => ({
      path,
      identity: fs.statSync(path, { bigint: true }),
      entries: new PosixEntries(path),
    }));
  }

  openFiltered({ share, path }: HostPath): EntryStream {
    const patternAt = path.lastIndexOf('/') + 1;
    // VirtualBox overlooks a single character between two stars.
    const pattern = path.slice(patternAt).replace(/\*[^*](?=\*)/gu, '*') || '*';
    const directory = this.#flavour.find({ share, path: path.slice(0, patternAt) });
    return new PosixEntries(directory, nameMatcher(pattern, foldCase));
  }

  describe(open: Open): Description {
    return describe(statOf(open), open.kind === 'file' ? '' : open.path);
  }

  setTimes(open: Open, { atime, mtime }: ObjectInfo): void {
    if (atime === 0n && mtime === 0n) return;
    const { atimeNs, mtimeNs } = statOf(open);
    const file = open.kind === 'file' ? open.fd : open.path;
    setTimesSync(file, cutToMicroseconds(atime || atimeNs), cutToMicroseconds(mtime || mtimeNs));
  }

  setMode(open: Open, { mode, dos }: ObjectInfo): void {
    const permissions = mode === 0 ? permissionsOfDos(dos) : mode & 0o777;
    if (open.kind === 'file') fs.fchmodSync(open.fd, permissions | 0o400);
    else fs.chmodSync(open.path, permissions | 0o500);
  }

  read(file: OpenFile, into: Buffer, offset: bigint): number {
    return file.reads ? readAt(file.fd, into, offset) : refuse(STATUS.INVALID_HANDLE);
  }

  write(file: OpenFile, data: Buffer, offset: bigint): number {
    if (!file.writes) refuse(STATUS.INVALID_HANDLE);
    return this.#host.disk.write(file.fd, data, Number(offset), file.appends);
  }

  resize(file: OpenFile, sizeBytes: number): void {
    if (!file.writes) refuse(STATUS.INVALID_PARAMETER);
    this.#host.disk.resize(file.fd, sizeBytes);
  }

  flush(file: OpenFile): void {
    fs.fsyncSync(file.fd);
  }

  lock(): void {
    // VirtualBox reports success without locking.
  }

  unlock(): void {
    // There is never a lock.
  }

  remove(at: HostPath, kind: 'file' | 'directory' | 'link'): void {
    const path = this.#flavour.find(at);
    const mattersWhat = this.#host.disk.limited || this.#claims().length > 0;
    const former = mattersWhat ? attempt(() => entryAt(path)) : undefined;
    if (former) checkMayTakeName(this.#claims(), former);
    if (kind === 'link' && !(former ?? fs.lstatSync(path)).isSymbolicLink()) refuse(STATUS.NOT_SYMLINK);
    try {
      this.#changing([path], () => (kind === 'directory' ? fs.rmdirSync(path) : fs.unlinkSync(path)));
    } catch (error) {
      refuse(kind === 'directory' ? blamingFile(statusOf(error), path) : statusOf(error));
    }
    this.#host.disk.refund(former);
  }

  rename(client: Client, fromAt: HostPath, toAt: HostPath, flags: number): void {
    const from = this.#flavour.find(fromAt);
    const to = this.#flavour.findDestination(toAt, from);
    try {
      this.#move(from, to, flags);
    } catch (error) {
      refuse(client.wantsWindowsErrors ? blamingParent(statusOf(error), from, to) : statusOf(error));
    }
  }

  readLink(at: HostPath): Buffer {
    return readLinkAt(this.#flavour.find(at));
  }

  makeLink(at: HostPath, target: string): Description {
    const path = this.#flavour.find(at);
    this.#changing([path], () => fs.symlinkSync(target, path));
    return describe(fs.lstatSync(path, { bigint: true }), path);
  }

  copyFile(fromAt: HostPath, toAt: HostPath): void {
    const to = this.#flavour.find(toAt);
    this.#changing([to], () => this.#copy(this.#followed(fromAt), to));
  }

  startPart(part: PartToCopy) {
    if (!part.source.reads || !part.target.writes) refuse(STATUS.INVALID_HANDLE);
    return this.#flavour.startPart(part);
  }

  #move(from: string, to: string, flags: number): void {
    const source = fs.lstatSync(from, { bigint: true });
    checkRenameKind(flags, source.isDirectory());
    const found = entryAt(to);
    const victim = found && !sameFile(found, source) ? found : undefined;
    if (victim && (victim.isDirectory() || !(flags & RENAME.REPLACE))) refuse(STATUS.ALREADY_EXISTS);
    checkMayTakeName(this.#claims(), source);
    if (source.isDirectory()) checkNothingOpenBelow(this.#claims(), from, STATUS.SHARING_VIOLATION);
    if (victim) checkMayTakeName(this.#claims(), victim);
    const move = { from, to, source, victim, flags, copy: () => this.#copy(from, to) };
    this.#changing([from, to], () => moveEntry(this.#host.disk, move));
  }

  #copy(from: string, to: string): void {
    const source = fs.statSync(from, { bigint: true });
    if (source.isDirectory()) {
      // VirtualBox finds out only when it reads, and by then it has made the destination.
      fs.accessSync(from, fs.constants.R_OK);
      fs.writeFileSync(to, '', { flag: 'wx', mode: 0o600 });
      refuse(STATUS.IS_A_DIRECTORY);
    }
    copyContent(this.#host.disk, from, to, source);
    if (source.mode & 0o7000n) fs.chmodSync(to, Number(source.mode & 0o777n));
    setTimesSync(to, cutToMicroseconds(source.atimeNs), cutToMicroseconds(source.mtimeNs));
  }

  #followed(at: HostPath): string {
    return this.#flavour.names.followed(this.#flavour.find(at));
  }

  #changing<T>(paths: string[], step: () => T): T {
    return this.#flavour.names.changing(paths, step);
  }

  #claims(): Claim[] {
    return [...this.#host.handles.foreignClaims];
  }
}
