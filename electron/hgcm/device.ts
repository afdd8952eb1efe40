// HGCM through ioctls on /dev/vboxuser. The same bytes work on Linux's guest driver and on Oracle's.
import { close, constants, open } from 'node:fs';
import { promisify } from 'node:util';
import { systemClock, type Clock } from '../base/clock';
import { FsError, toFsError, type Errno } from '../base/errors';
import { native } from '../base/libc';
import { renewedIfEmpty } from '../base/renewed';
import { Semaphore } from '../base/semaphore';
import { i32, padding, struct, u16, u32, u64, u8 } from '../base/struct';
import { threadPoolSize } from '../base/thread-pool';
import { systemIoctls, type Ioctls } from './ioctl';
import { leaveLastCloseToChild } from './last-close';
import { PARAMETER_TYPE, type Parameter, type Reply, type Transport } from './transport';
import { LONGEST_WAIT_TICKS, PROBE_FUNCTION, TICK_MS, Watchdog, type Flight } from './watchdog';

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
const U32_SLOT = struct({ type: u32, value: u32 });
const BUFFER_SLOT = struct({ type: u32, size: u32, address: u64 });
const BODY_AT = HEADER.sizeBytes;

const IOCTL = { version: 0, connect: 4, disconnect: 5, call: 7 } as const;
const HEADER_VERSION = 0x10001;
const INTERFACE_VERSION = 0x10000;
const LOCAL_SERVICE = 2;
const SERVICE_NAME_BYTES = 128;
/** How soon closing interrupts again, for a call that had not yet reached the driver. */
const INTERRUPT_AGAIN_MS = 100;

/**
 * Each call occupies a thread of libuv's pool. The calls of all transports together get half of them, so that however
 * slow the host is, threads are left for the guest's own disk and for probes.
 */
let poolThreads: Semaphore | undefined;
const onPoolThread = <T>(work: () => Promise<T>): Promise<T> =>
  (poolThreads ??= new Semaphore(Math.ceil(threadPoolSize() / 2))).run(1, work);

/** Linux's driver reports these as an errno, Oracle's as a status. */
const ABANDONED = new Map<number, Errno>([
  [-39, 'EINTR'],
  [-40, 'ETIMEDOUT'],
]);

const slotAt = (index: number) => BODY_AT + CALL.sizeBytes + SCALAR_SLOT.sizeBytes * index;

/** An ioctl's argument, which its answer overwrites. The body starts at BODY_AT. */
function argumentFor(bodyBytes: number, answerBytes = bodyBytes): Buffer {
  const [sizeIn, sizeOut] = [BODY_AT + bodyBytes, BODY_AT + answerBytes];
  const argument = Buffer.allocUnsafe(Math.max(sizeIn, sizeOut)).fill(0);
  HEADER.write(argument, 0, { sizeIn, version: HEADER_VERSION, sizeOut });
  return argument;
}

function encodeCall(clientId: number, functionNumber: number, parameters: Parameter[]): Buffer {
  const argument = argumentFor(slotAt(parameters.length) - BODY_AT);
  // The driver's timeout cannot be extended once the call is sent, so it is the longest; the watchdog acts sooner.
  const timeoutMs = LONGEST_WAIT_TICKS * TICK_MS;
  CALL.write(argument, BODY_AT, { clientId, functionNumber, timeoutMs, interruptible: 1, count: parameters.length });
  parameters.forEach(({ type: name, value }, index) => {
    const type = PARAMETER_TYPE[name];
    if (typeof value === 'number') return U32_SLOT.write(argument, slotAt(index), { type, value });
    if (typeof value === 'bigint') return SCALAR_SLOT.write(argument, slotAt(index), { type, value });
    const address = value.length > 0 ? native().koffi.address(value) : 0n;
    BUFFER_SLOT.write(argument, slotAt(index), { type, size: value.length, address });
  });
  return argument;
}

function returned(sent: Parameter, argument: Buffer, at: number): Parameter {
  if (sent.type === 'u32') return { type: 'u32', value: U32_SLOT.read(argument, at).value };
  return sent.type === 'u64' ? { type: 'u64', value: SCALAR_SLOT.read(argument, at).value } : sent;
}

type Request = Flight<{ status: number }>;

class DeviceTransport implements Transport {
  readonly #path: string;
  readonly #fd: number;
  readonly #ioctls: Ioctls;
  readonly #clock: Clock;
  readonly #watchdog: Watchdog;
  #inFlight = new Set<Request>();
  #dismissChild: (() => void) | undefined;
  #closed: Promise<void> | undefined;

  constructor(path: string, fd: number, ioctls: Ioctls, clock: Clock) {
    this.#path = path;
    this.#fd = fd;
    this.#ioctls = ioctls;
    this.#clock = clock;
    this.#watchdog = new Watchdog(clock, (clientId) => this.#probe(clientId));
  }

  async agreeVersion(): Promise<void> {
    const argument = argumentFor(VERSION.sizeBytes, 20);
    VERSION.write(argument, BODY_AT, { wanted: INTERFACE_VERSION, lowest: INTERFACE_VERSION });
    const { status } = await this.#request(IOCTL.version, argument);
    if (status < 0) throw new FsError('ENOTSUP', { operation: 'use', path: this.#path, status });
  }

  async connect(service: string) {
    const argument = argumentFor(u32.sizeBytes + SERVICE_NAME_BYTES, u32.sizeBytes);
    u32.write(argument, BODY_AT, LOCAL_SERVICE);
    argument.write(service, BODY_AT + u32.sizeBytes, SERVICE_NAME_BYTES - 1);
    const { status } = await this.#request(IOCTL.connect, argument);
    return { status, clientId: u32.read(argument, BODY_AT) };
  }

  async call(clientId: number, functionNumber: number, parameters: Parameter[]): Promise<Reply> {
    const argument = encodeCall(clientId, functionNumber, parameters);
    const { status } = await onPoolThread(() => this.#watchdog.watch(clientId, this.#send(IOCTL.call, argument)));
    // An address is only a number to the garbage collector: this later use of `parameters` keeps the buffers alive.
    return { status, parameters: parameters.map((sent, index) => returned(sent, argument, slotAt(index))) };
  }

  async disconnect(clientId: number): Promise<number> {
    const argument = argumentFor(u32.sizeBytes, 0);
    u32.write(argument, BODY_AT, clientId);
    return (await this.#request(IOCTL.disconnect, argument)).status;
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  async #close(): Promise<void> {
    if (this.#inFlight.size > 0) this.#expectSlowClose();
    await this.#endRequests();
    await promisify(close)(this.#fd).finally(this.#dismissChild);
  }

  #expectSlowClose(): void {
    this.#dismissChild ??= leaveLastCloseToChild(this.#fd);
  }

  /** It does not wait its turn for a thread, since lost calls may hold them all. */
  #probe(clientId: number): Request {
    if (!this.#closed) this.#expectSlowClose();
    return this.#send(IOCTL.call, encodeCall(clientId, PROBE_FUNCTION, []));
  }

  /** Requests must be over before the descriptor is closed, or one might find its number reused. */
  async #endRequests(): Promise<void> {
    while (this.#inFlight.size > 0) {
      const requests = [...this.#inFlight];
      for (const { abandon } of requests) abandon();
      await new Promise((resolve) => {
        this.#clock.after(INTERRUPT_AGAIN_MS, () => resolve(undefined));
        void Promise.allSettled(requests.map(({ answer }) => answer)).then(resolve);
      });
    }
  }

  /** For all but calls. The drivers let these neither time out nor be interrupted. */
  #request(number: number, argument: Buffer): Request['answer'] {
    return onPoolThread(() => this.#send(number, argument).answer);
  }

  /** It settles only when the ioctl has returned, because until then the driver may write to the call's buffers. */
  #send(number: number, argument: Buffer): Request {
    const site = { operation: 'use', path: this.#path };
    if (this.#closed) return { answer: Promise.reject(new FsError('ENOTCONN', site)), abandon: () => undefined };
    const code = (0xc0005600 | (argument.length << 16) | number) >>> 0;

    let givenUp = false;
    const forget = () => {
      this.#inFlight.delete(request);
      this.#inFlight = renewedIfEmpty(this.#inFlight);
    };
    const finish = (errno: Errno | undefined) => {
      forget();
      const { status } = HEADER.read(argument);
      const failure = errno ?? ABANDONED.get(status);
      if (!failure) return { status };
      if (failure === 'EINTR' && givenUp) throw new FsError(this.#closed ? 'ENOTCONN' : 'ETIMEDOUT', site);
      throw new FsError(failure, errno ? site : { ...site, status });
    };
    const request: Request = {
      answer: this.#ioctls.run(this.#fd, code, argument).then(finish, (error: unknown) => {
        forget();
        throw error;
      }),
      abandon: () => {
        givenUp = true;
        this.#ioctls.interrupt(argument);
      },
    };
    this.#inFlight.add(request);
    return request;
  }
}

export async function openDevice(path: string, ioctls?: Ioctls, clock = systemClock): Promise<Transport> {
  // The drivers ask for no more than a readable node, and O_NONBLOCK keeps a mistaken path to a pipe from hanging.
  const fd = await promisify(open)(path, constants.O_RDONLY | constants.O_NONBLOCK).catch((error: unknown) => {
    throw toFsError(error, { operation: 'open', path });
  });
  try {
    const transport = new DeviceTransport(path, fd, ioctls ?? systemIoctls(), clock);
    await transport.agreeVersion();
    return transport;
  } catch (error) {
    await promisify(close)(fd);
    throw toFsError(error, { operation: 'use', path });
  }
}
