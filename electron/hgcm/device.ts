// HGCM through ioctls on /dev/vboxuser. The same bytes work on Linux's guest driver and on Oracle's.
import { close, constants, open } from 'node:fs';
import { promisify } from 'node:util';
import { FsError, toFsError, type Errno } from '../base/errors';
import { lastErrno, native } from '../base/libc';
import { Semaphore } from '../base/semaphore';
import { i32, padding, struct, u16, u32, u64, u8 } from '../base/struct';
import { PARAMETER_TYPE, type Parameter, type Reply, type Transport } from './transport';

const HEADER = struct({ sizeIn: u32, version: u32, type: u32, status: i32, sizeOut: u32, reserved: u32 });
const VERSION = struct({ wanted: u32, lowest: u32, reserved: padding(8) });
const CALL = struct({
  clientId: u32,
  functionNumber: u32,
  timeoutMs: u32,
  interruptible: u8,
  reserved: u8,
  count: u16,
});
const SCALAR_SLOT = struct({ type: u32, value: u64, unused: padding(4) });
const BUFFER_SLOT = struct({ type: u32, size: u32, address: u64 });

const IOCTL = { version: 0, connect: 4, disconnect: 5, call: 7 } as const;
const HEADER_VERSION = 0x10001;
const INTERFACE_VERSION = 0x10000;
const LOCAL_SERVICE = 2;
const SERVICE_NAME_BYTES = 128;
const NO_TIMEOUT = 0xffffffff;

/** Each call occupies a thread of libuv's pool; more than this would only queue there, ahead of disk work. */
const CALLS_IN_FLIGHT = 8;

/** Linux's driver reports these as an errno, Oracle's as a status. */
const ABANDONED = new Map<number, Errno>([
  [-39, 'EINTR'],
  [-40, 'ETIMEDOUT'],
]);

/** The system call, resolving to its errno if it failed. */
export type Ioctl = (fd: number, request: number, argument: Buffer) => Promise<Errno | undefined>;

function systemIoctl(): Ioctl {
  // Three fixed arguments, because koffi cannot call a variadic function asynchronously.
  const ioctl = native().libc.func('int ioctl(int, unsigned long, void *)');
  return (fd, request, argument) =>
    new Promise((resolve, reject) => {
      ioctl.async(fd, request, argument, (error: Error | null, result: number) => {
        if (error) reject(error);
        else resolve(result < 0 ? lastErrno() : undefined);
      });
    });
}

class DeviceTransport implements Transport {
  readonly #inFlight = new Semaphore(CALLS_IN_FLIGHT);
  #closed: Promise<void> | undefined;
  readonly #path: string;
  readonly #fd: number;
  readonly #ioctl: Ioctl;

  constructor(path: string, fd: number, ioctl: Ioctl) {
    this.#path = path;
    this.#fd = fd;
    this.#ioctl = ioctl;
  }

  async agreeVersion(): Promise<void> {
    const { status } = await this.#request(
      IOCTL.version,
      VERSION.encode({ wanted: INTERFACE_VERSION, lowest: INTERFACE_VERSION }),
      20,
    );
    if (status < 0) throw new FsError('ENOTSUP', { operation: 'use', path: this.#path, status });
  }

  async connect(service: string) {
    const body = Buffer.alloc(u32.sizeBytes + SERVICE_NAME_BYTES);
    u32.write(body, 0, LOCAL_SERVICE);
    body.write(service, u32.sizeBytes, SERVICE_NAME_BYTES - 1);
    const { status, answer } = await this.#request(IOCTL.connect, body, u32.sizeBytes);
    return { status, clientId: u32.read(answer, 0) };
  }

  async call(clientId: number, functionNumber: number, parameters: Parameter[]): Promise<Reply> {
    const slotAt = (index: number) => CALL.sizeBytes + SCALAR_SLOT.sizeBytes * index;
    const body = Buffer.alloc(slotAt(parameters.length));
    CALL.write(body, 0, {
      clientId,
      functionNumber,
      timeoutMs: NO_TIMEOUT,
      interruptible: 1,
      count: parameters.length,
    });
    parameters.forEach(({ type: name, value }, index) => {
      const type = PARAMETER_TYPE[name];
      if (typeof value !== 'object') return SCALAR_SLOT.write(body, slotAt(index), { type, value: BigInt(value) });
      const address = value.length > 0 ? native().koffi.address(value) : 0n;
      BUFFER_SLOT.write(body, slotAt(index), { type, size: value.length, address });
    });
    const { status, answer } = await this.#request(IOCTL.call, body, body.length);
    // An address is only a number to the garbage collector: this later use of `parameters` keeps the buffers alive.
    return {
      status,
      parameters: parameters.map((sent, index) => {
        const { value } = SCALAR_SLOT.read(answer, slotAt(index));
        if (sent.type === 'u32') return { type: 'u32', value: Number(BigInt.asUintN(32, value)) };
        return sent.type === 'u64' ? { type: 'u64', value } : sent;
      }),
    };
  }

  async disconnect(clientId: number): Promise<number> {
    const body = Buffer.alloc(u32.sizeBytes);
    u32.write(body, 0, clientId);
    return (await this.#request(IOCTL.disconnect, body, 0)).status;
  }

  /** Waits for calls in flight, which would otherwise find the descriptor's number reused. */
  close(): Promise<void> {
    return (this.#closed ??= this.#inFlight.run(Infinity, () => promisify(close)(this.#fd)));
  }

  async #request(number: number, body: Buffer, answerBytes: number) {
    const site = { operation: 'use', path: this.#path };
    if (this.#closed) throw new FsError('ENOTCONN', site);
    const [sizeIn, sizeOut] = [HEADER.sizeBytes + body.length, HEADER.sizeBytes + answerBytes];
    const request = Buffer.alloc(Math.max(sizeIn, sizeOut));
    HEADER.write(request, 0, { sizeIn, version: HEADER_VERSION, sizeOut });
    body.copy(request, HEADER.sizeBytes);
    const code = (0xc0005600 | (request.length << 16) | number) >>> 0;
    const errno = await this.#inFlight.run(1, () => this.#ioctl(this.#fd, code, request));
    if (errno) throw new FsError(errno, site);
    const { status } = HEADER.read(request);
    const abandoned = ABANDONED.get(status);
    if (abandoned) throw new FsError(abandoned, { ...site, status });
    return { status, answer: request.subarray(HEADER.sizeBytes) };
  }
}

export async function openDevice(path: string, ioctl?: Ioctl): Promise<Transport> {
  // The drivers ask for no more than a readable node, and O_NONBLOCK keeps a mistaken path to a pipe from hanging.
  const fd = await promisify(open)(path, constants.O_RDONLY | constants.O_NONBLOCK).catch((error: unknown) => {
    throw toFsError(error, { operation: 'open', path });
  });
  try {
    const transport = new DeviceTransport(path, fd, ioctl ?? systemIoctl());
    await transport.agreeVersion();
    return transport;
  } catch (error) {
    await promisify(close)(fd);
    throw toFsError(error, { operation: 'use', path });
  }
}
