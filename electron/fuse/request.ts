import { Malformed } from '../base/struct';
import { failure } from '../vboxsf/names';
import type { NameCodec } from '../vboxsf/options/name-codec';
import { IN_HEADER, OPCODE, type Operation } from './protocol';
import { principalOf } from './stand-ins';

const OPERATIONS = new Map(Object.entries(OPCODE).map(([name, opcode]) => [opcode as number, name as Operation]));

/** The parts of a successful answer. */
export type Reply = Buffer[];
/** In place of an answer: the kernel is to do without this kind of request from now on. */
export const NEVER_AGAIN: Reply = [];
export type Handler = (request: Request) => Reply | Promise<Reply>;
export type Handlers = Partial<Record<Operation, Handler>>;

/** One message from the kernel. Its arguments are taken in order. */
export class Request {
  readonly #message: Buffer;
  readonly #names: NameCodec;
  readonly operation: Operation | undefined;
  readonly unique: bigint;
  /** The node: the engine's inode numbers serve as node ids. Only a bound file's node can show another inode. */
  readonly ino: number;
  /** As the kernel gave it. It differs from `ino` for a stand-in. */
  readonly node: number;
  readonly caller: { uid: number; gid: number; thread: number };
  /** Takes back what the answer would have given the kernel, should it never get there. */
  readonly undo: (() => void)[] = [];
  /** Runs once the bytes of the answer are no longer needed. */
  afterAnswer: (() => void) | undefined;
  #at = IN_HEADER.sizeBytes;

  constructor(message: Buffer, names: NameCodec) {
    this.#message = message;
    this.#names = names;
    const { opcode, unique, node, uid, gid, thread } = IN_HEADER.read(message);
    this.operation = OPERATIONS.get(opcode);
    this.unique = unique;
    this.node = node;
    this.ino = principalOf(node);
    this.caller = { uid, gid, thread };
  }

  take<T>(layout: { sizeBytes: number; read(buffer: Buffer, at: number): T }): T {
    const value = layout.read(this.#message, this.#at);
    this.#at += layout.sizeBytes;
    return value;
  }

  takeBytes(lengthBytes: number): Buffer {
    const bytes = this.#message.subarray(this.#at, (this.#at += lengthBytes));
    if (bytes.length < lengthBytes) throw new Malformed(`${bytes.length} bytes where ${lengthBytes} are needed`);
    return bytes;
  }

  takeName(): string {
    const end = this.#message.indexOf(0, this.#at);
    if (end < 0) throw new Malformed('a name without end');
    const name = this.#names.decode(this.#message.subarray(this.#at, end));
    this.#at = end + 1;
    if (name === undefined) throw failure('EILSEQ');
    return name;
  }

  /** The next name, in a folder. */
  takePlace(parent = this.ino): { ino: number; path: string } {
    return { ino: parent, path: this.takeName() };
  }
}
