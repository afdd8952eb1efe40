import type { Parameter } from '../../hgcm/transport';
import type { Client } from '../state/client';
import type { HostState } from '../state/host-state';
import { checkedText } from '../strings';
import type { Description, System } from '../systems/system';

export interface Service extends HostState {
  /** The operating system that the behaviour asks for at this moment. */
  readonly system: () => System;
}

const NO_BYTES = Buffer.alloc(0);

/** The parameters as they come back from a call that wrote nothing. */
export const unanswered = (parameters: Parameter[]): Parameter[] =>
  parameters.map((sent) => (sent.type === 'in' || sent.type === 'out' ? { type: sent.type, value: NO_BYTES } : sent));

/** One call whose parameters have the right types, and the reply as it takes shape. */
export class Call {
  readonly reply: Parameter[];
  readonly system: System;
  readonly #sent: Parameter[];

  constructor(
    readonly host: Service,
    readonly client: Client,
    sent: Parameter[],
  ) {
    this.system = host.system();
    this.#sent = sent;
    this.reply = unanswered(sent);
  }

  u32(index: number): number {
    return this.#sent[index]?.value as number;
  }

  u64(index: number): bigint {
    return this.#sent[index]?.value as bigint;
  }

  sizeBytes(index: number): number {
    return this.#buffer(index).length;
  }

  text(index: number): string {
    return checkedText(this.input(index), this.client.encoding);
  }

  setU32(index: number, value: number): void {
    this.reply[index] = { type: 'u32', value };
  }

  setU64(index: number, value: number | bigint): void {
    this.reply[index] = { type: 'u64', value: BigInt(value) };
  }

  /** A buffer to read. An out buffer reaches the service zeroed. */
  input(index: number): Buffer {
    return this.#sent[index]?.type === 'out' ? this.#buffer(index).fill(0) : this.#buffer(index);
  }

  /** A buffer to write, followed by `filled`. What is written to an in buffer is lost. */
  output(index: number): Buffer {
    return this.#sent[index]?.type === 'in' ? Buffer.from(this.#buffer(index)) : this.#buffer(index);
  }

  /** Only this much of an out buffer travels back. */
  filled(index: number, sizeBytes: number): void {
    if (this.#sent[index]?.type === 'out')
      this.reply[index] = { type: 'out', value: this.#buffer(index).subarray(0, sizeBytes) };
  }

  /** A buffer to read and then change. */
  inputOutput(index: number): Buffer {
    this.filled(index, this.input(index).length);
    return this.output(index);
  }

  answer(index: number, bytes: Buffer): void {
    this.filled(index, bytes.copy(this.output(index)));
  }

  /** For lookups, file opens, listings and setting a size, where a Windows host lets everything be run. */
  runnable(info: Description): Description {
    info.mode |= this.system.addedPermissions;
    return info;
  }

  #buffer(index: number): Buffer {
    return this.#sent[index]?.value as Buffer;
  }
}
