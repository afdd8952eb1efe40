// What the service asks of the host's operating system. A failure is thrown, as a refusal or a failed system call.
import type { BigIntStats } from 'node:fs';
import type { ObjectInfo, StringEncoding } from '../../shfl/structures';
import type { Client } from '../state/client';
import type { Access, Open, OpenFile, RangeLock } from '../state/handles';
import type { EntryStream } from '../state/listing';
import type { Share } from '../state/shares';

/** The share's folder and below it the names as the guest spelt them. It may end in a slash. */
export interface HostPath {
  share: Share;
  path: string;
}

export type Description = Partial<ObjectInfo> & { mode: number };

export interface FileRequest {
  access: Access;
  ifExists: 'open' | 'fail' | 'empty';
  creates: boolean;
  /** For a new file. */
  permissions: number;
}

export interface OpenedFile extends Pick<OpenFile, 'fd' | 'path' | 'onClose'> {
  created: boolean;
}

export interface PartToCopy {
  source: OpenFile;
  target: OpenFile;
  fromOffset: bigint;
  toOffset: bigint;
  sizeBytes: bigint;
}

export interface System {
  /** What the mapping and the volume say, true or not. */
  readonly claimsCaseSensitive: boolean;
  /** Whether asking for attribute access alone gives a handle that cannot read. */
  readonly hasAttributeHandles: boolean;
  /** Added to the mode by lookups, file opens, listings and setting a size, and by nothing else. */
  readonly addedPermissions: number;
  /** Characters that the service lets into no path or link target. */
  readonly refusedCharacters: RegExp | undefined;

  /** The two directions of any change that the service makes to the Unicode form of names. */
  nameFromGuest(name: string, encoding: StringEncoding): string;
  nameForGuest(name: string, encoding: StringEncoding): string;

  /** Undefined if only the last name is missing. */
  lookUp(client: Client, at: HostPath): Description | undefined;
  openFile(client: Client, at: HostPath, request: FileRequest): OpenedFile;
  makeDirectory(client: Client, at: HostPath): void;
  openDirectory(client: Client, at: HostPath): { path: string; identity: BigIntStats; entries: EntryStream };
  /** The last name is the pattern. */
  openFiltered(at: HostPath): EntryStream;

  describe(open: Open): Description;
  /** Fields of 0 are left alone. */
  setTimes(open: Open, wanted: ObjectInfo): void;
  setMode(open: Open, wanted: ObjectInfo): void;

  read(file: OpenFile, into: Buffer, offset: bigint): number;
  write(file: OpenFile, data: Buffer, offset: bigint): number;
  resize(file: OpenFile, sizeBytes: number): void;
  flush(file: OpenFile): void;
  lock(file: OpenFile, range: RangeLock): void;
  unlock(file: OpenFile, range: RangeLock): void;

  remove(at: HostPath, kind: 'file' | 'directory' | 'link'): void;
  /** `flags` are those of RENAME. */
  rename(client: Client, from: HostPath, to: HostPath, flags: number): void;
  readLink(at: HostPath): Buffer;
  makeLink(at: HostPath, target: string): Description;
  copyFile(from: HostPath, to: HostPath): void;
  /** Refuses a part that cannot be copied. Otherwise returns the offsets that are really used. */
  startPart(part: PartToCopy): { readFrom: bigint; writeTo: bigint };
}
