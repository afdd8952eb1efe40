// VirtualBox's guest device (VMMDev), as far as Linux's vboxguest needs it.
import { i32, padding, struct, u16, u32 } from '../../../electron/base/struct';
import type { Transport } from '../../../electron/hgcm/transport';
import { STATUS } from '../../../electron/shfl/status';
import type { GuestMemory } from './guest-memory';
import { call, connect, disconnect, type HgcmRequest } from './hgcm-requests';
import { DEVICE_MEMORY_BYTES, type PciDevice } from './pci-function';

const HEAD = struct({ sizeBytes: u32, version: u32, type: u32, status: i32, reserved: padding(4), requestor: u32 });
const HOST_VERSION = struct({ major: u16, minor: u16, build: u32, revision: u32, features: u32 });
const REGISTERS = struct({ sizeBytes: u32, version: u32, eventPending: u32 });
const STATUS_AT = 12;

const REQUEST = { hostVersion: 4, acknowledgeEvents: 41, cancel: 65 };
const HGCM_REQUESTS: Record<number, HgcmRequest | undefined> = { 60: connect, 61: disconnect, 63: call };
/** Reports about the guest, its mouse and its wishes, which need only be accepted. */
const ACCEPTED_REQUESTS = [1, 2, 20, 42, 50, 56, 58, 59];
const FEATURE_PAGE_LISTS = 1;
const EVENT_HGCM = 2;
const STATUS_COMPLETES_LATER = 2903;

const encodeInteger = (value: number) => Buffer.from(Int32Array.of(value).buffer);

export interface DeviceWiring {
  transport: Transport;
  memory: GuestMemory;
  setInterruptLevel: (level: 0 | 1) => Promise<void>;
  onFailure: (error: Error) => void;
}

export class GuestDevice implements PciDevice {
  readonly #wiring: DeviceWiring;
  /** Off, a request is finished before the guest runs on. That is quicker, but calls cannot overlap or be interrupted. */
  interrupts = true;
  /** Requests that the guest gave up while they were unfinished. */
  cancelledCount = 0;
  readonly registers = Buffer.alloc(DEVICE_MEMORY_BYTES);
  /** By address. Addresses are soon reused, so a late reply looks for its own request. */
  readonly #unfinished = new Map<number, Buffer>();

  constructor(wiring: DeviceWiring) {
    this.#wiring = wiring;
    REGISTERS.write(this.registers, 0, { sizeBytes: DEVICE_MEMORY_BYTES, version: 1 });
  }

  /** The driver hands over a request by writing its address to port 0. */
  async writePort(port: number, address: number): Promise<void> {
    if (port !== 0) return;
    const { memory } = this.#wiring;
    const { sizeBytes, type } = HEAD.read(memory.read(address, HEAD.sizeBytes));
    const status = await this.#handle(type, address, memory.read(address, sizeBytes));
    memory.write(address + STATUS_AT, encodeInteger(status));
  }

  async #handle(type: number, address: number, request: Buffer): Promise<number> {
    const { memory } = this.#wiring;
    const hgcmRequest = HGCM_REQUESTS[type];
    if (hgcmRequest) return this.#passOn(hgcmRequest, address, request);
    switch (type) {
      case REQUEST.hostVersion:
        memory.write(
          address + HEAD.sizeBytes,
          HOST_VERSION.encode({ major: 6, minor: 1, features: FEATURE_PAGE_LISTS }),
        );
        return STATUS.SUCCESS;
      case REQUEST.acknowledgeEvents:
        memory.write(address + HEAD.sizeBytes, encodeInteger(EVENT_HGCM));
        await this.#setEventPending(0);
        return STATUS.SUCCESS;
      case REQUEST.cancel:
        if (!this.#unfinished.delete(u32.read(request, HEAD.sizeBytes))) return STATUS.NOT_FOUND;
        this.cancelledCount++;
        return STATUS.SUCCESS;
      default:
        return ACCEPTED_REQUESTS.includes(type) ? STATUS.SUCCESS : STATUS.NOT_IMPLEMENTED;
    }
  }

  async #passOn(hgcmRequest: HgcmRequest, address: number, request: Buffer): Promise<number> {
    const { transport, memory, onFailure } = this.#wiring;
    const answered = hgcmRequest(transport, memory, address, request);
    if (!this.interrupts) {
      (await answered)();
      return STATUS.SUCCESS;
    }
    this.#unfinished.set(address, request);
    answered
      .then((deliver) => {
        if (this.#unfinished.get(address) !== request) return;
        this.#unfinished.delete(address);
        deliver();
        return this.#setEventPending(1);
      })
      .catch(onFailure);
    return STATUS_COMPLETES_LATER;
  }

  #setEventPending(eventPending: 0 | 1): Promise<void> {
    REGISTERS.write(this.registers, 0, { eventPending });
    return this.#wiring.setInterruptLevel(eventPending);
  }
}
