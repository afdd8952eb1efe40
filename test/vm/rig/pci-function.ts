// The far end of QEMU's x-pci-proxy-dev: a PCI function with the identity of VirtualBox's guest device.
import type { Duplex } from 'node:stream';
import { padding, size64, struct, u32, u8 } from '../../../electron/base/struct';

const HEAD = struct({ command: u32, unused: padding(4), bodyBytes: size64 });
const ANSWER = struct({ head: HEAD, value: size64 });
const CONFIG_ACCESS = struct({ offset: u32, value: u32, widthBytes: u32 });
const BAR_ACCESS = struct({ address: size64, value: size64, widthBytes: u32, isMemory: u8 });
const COMMAND = {
  memoryMap: 0,
  answer: 1,
  configWrite: 2,
  configRead: 3,
  barWrite: 4,
  barRead: 5,
  irqFds: 6,
  reset: 7,
};

const PORT_COUNT = 32;
export const DEVICE_MEMORY_BYTES = 4096;
const INTERRUPT_LINE_AT = 0x3c;

const REGISTERS = [
  { name: 'vendor', at: 0x00, bytes: 2, initial: 0x80ee, writable: 0 },
  { name: 'device', at: 0x02, bytes: 2, initial: 0xcafe, writable: 0 },
  { name: 'command', at: 0x04, bytes: 2, initial: 0, writable: 0x0407 },
  { name: 'class', at: 0x0a, bytes: 2, initial: 0x0880, writable: 0 },
  { name: 'BAR 0, ports', at: 0x10, bytes: 4, initial: 1, writable: 2 ** 32 - PORT_COUNT },
  { name: 'BAR 1, memory', at: 0x14, bytes: 4, initial: 0, writable: 2 ** 32 - DEVICE_MEMORY_BYTES },
  { name: 'interrupt line', at: INTERRUPT_LINE_AT, bytes: 1, initial: 0, writable: 0xff },
  { name: 'interrupt pin', at: 0x3d, bytes: 1, initial: 1, writable: 0 },
];

export interface PciDevice {
  /** What BAR 1 reads as. */
  readonly registers: Buffer;
  /** The guest's processor stands still until this settles. */
  writePort(port: number, value: number): Promise<void>;
}

/** Gives a function to feed the stream to. */
function messageReader(onMessage: (command: number, body: Buffer) => void): (chunk: Buffer) => void {
  let unread = Buffer.alloc(0);
  return (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= HEAD.sizeBytes) {
      const { command, bodyBytes } = HEAD.read(unread);
      const end = HEAD.sizeBytes + bodyBytes;
      if (unread.length < end) return;
      onMessage(command, unread.subarray(HEAD.sizeBytes, end));
      unread = unread.subarray(end);
    }
  };
}

export class PciFunction {
  readonly #config = Buffer.alloc(256);
  readonly #writableBits = Buffer.alloc(256);

  constructor() {
    for (const { at, bytes, initial, writable } of REGISTERS) {
      this.#config.writeUIntLE(initial, at, bytes);
      this.#writableBits.writeUIntLE(writable, at, bytes);
    }
  }

  /** As the firmware routed it. */
  get interruptLine(): number {
    return this.#config[INTERRUPT_LINE_AT];
  }

  serve(proxy: Duplex, device: PciDevice, onFailure: (error: Error) => void): void {
    const answer = (value: number | undefined) => {
      if (value !== undefined) proxy.write(ANSWER.encode({ head: { command: COMMAND.answer, bodyBytes: 8 }, value }));
    };
    const feed = messageReader((command, body) => {
      this.#handle(command, body, device).then(answer, onFailure);
    });
    proxy.on('data', feed);
  }

  async #handle(command: number, body: Buffer, device: PciDevice): Promise<number | undefined> {
    switch (command) {
      case COMMAND.configRead: {
        const { offset, widthBytes } = CONFIG_ACCESS.read(body);
        return this.#config.readUIntLE(offset, widthBytes);
      }
      case COMMAND.configWrite: {
        const { offset, value, widthBytes } = CONFIG_ACCESS.read(body);
        const mask = this.#writableBits.readUIntLE(offset, widthBytes);
        const kept = this.#config.readUIntLE(offset, widthBytes) & ~mask;
        this.#config.writeUIntLE((kept | (value & mask)) >>> 0, offset, widthBytes);
        return 0;
      }
      case COMMAND.barRead: {
        const { address, widthBytes, isMemory } = BAR_ACCESS.read(body);
        return isMemory ? device.registers.readUIntLE(address % DEVICE_MEMORY_BYTES, Math.min(widthBytes, 4)) : 0;
      }
      case COMMAND.barWrite: {
        const { address, value, isMemory } = BAR_ACCESS.read(body);
        if (!isMemory) await device.writePort(address % PORT_COUNT, value);
        return 0;
      }
      case COMMAND.reset:
        return 0;
      case COMMAND.memoryMap:
      case COMMAND.irqFds:
        return undefined;
      default:
        throw new Error(`QEMU sent proxy command ${command}. Its private protocol may have changed since 7.2.`);
    }
  }
}
