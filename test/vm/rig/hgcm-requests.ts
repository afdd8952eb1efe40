// HGCM requests as they lie in guest memory, passed on to a transport.
import { i32, padding, size64, struct, u16, u32, u64 } from '../../../electron/base/struct';
import type { Parameter, Transport } from '../../../electron/hgcm/transport';
import { extentsOf, type Extent, type GuestMemory } from './guest-memory';

const HEAD = struct({ common: padding(24), flags: u32, status: i32 });
const CALL = struct({ head: HEAD, clientId: u32, functionNumber: u32, count: u32 });
const SLOT = struct({ type: u32, value: u64, unused: padding(4) });
const PAGE_LIST_SLOT = struct({ type: u32, sizeBytes: u32, listAt: u32 });
const PAGE_LIST = struct({ direction: u32, firstOffset: u16, pageCount: u16 });
const [FLAGS_AT, STATUS_AT, SERVICE_NAME_AT, NEW_CLIENT_ID_AT] = [24, 28, 36, 164];
const DONE = 1;
const SLOT_TYPE = { u32: 1, u64: 2, pageList: 10 };
const DIRECTIONS = [undefined, 'in', 'out', 'inout'] as const;

/** Resolves to the function that hands the results to the guest, which must not run if it has cancelled. */
export type HgcmRequest = (
  transport: Transport,
  memory: GuestMemory,
  address: number,
  request: Buffer,
) => Promise<() => void>;

/** The flag goes last, since the guest may be watching it. */
function finish(memory: GuestMemory, address: number, request: Buffer, status: number): void {
  HEAD.write(request, 0, { flags: HEAD.read(request).flags | DONE, status });
  memory.write(address + STATUS_AT, request.subarray(STATUS_AT));
  memory.write(address + FLAGS_AT, request.subarray(FLAGS_AT, STATUS_AT));
}

export const connect: HgcmRequest = async (transport, memory, address, request) => {
  const name = request.toString('latin1', SERVICE_NAME_AT, request.indexOf(0, SERVICE_NAME_AT));
  const { status, clientId } = await transport.connect(name);
  u32.write(request, NEW_CLIENT_ID_AT, clientId);
  return () => finish(memory, address, request, status);
};

export const disconnect: HgcmRequest = async (transport, memory, address, request) => {
  const status = await transport.disconnect(u32.read(request, HEAD.sizeBytes));
  return () => finish(memory, address, request, status);
};

function readSlot(memory: GuestMemory, request: Buffer, at: number): { parameter: Parameter; extents: Extent[] } {
  const { type, value } = SLOT.read(request, at);
  if (type === SLOT_TYPE.u32)
    return { parameter: { type: 'u32', value: Number(BigInt.asUintN(32, value)) }, extents: [] };
  if (type === SLOT_TYPE.u64) return { parameter: { type: 'u64', value }, extents: [] };
  // The drivers use the other buffer types only for empty buffers.
  if (type !== SLOT_TYPE.pageList) return { parameter: { type: 'in', value: Buffer.alloc(0) }, extents: [] };

  const { sizeBytes, listAt } = PAGE_LIST_SLOT.read(request, at);
  const { direction, firstOffset, pageCount } = PAGE_LIST.read(request, listAt);
  const pageAt = (index: number) => size64.read(request, listAt + PAGE_LIST.sizeBytes + size64.sizeBytes * index);
  const extents = extentsOf([...Array(pageCount).keys()].map(pageAt), firstOffset, sizeBytes);
  const way = DIRECTIONS[direction]!;
  return { parameter: { type: way, value: way === 'out' ? Buffer.alloc(sizeBytes) : memory.gather(extents) }, extents };
}

export const call: HgcmRequest = async (transport, memory, address, request) => {
  const { clientId, functionNumber, count } = CALL.read(request);
  const slotAt = (index: number) => CALL.sizeBytes + SLOT.sizeBytes * index;
  const slots = Array.from({ length: count }, (_, index) => readSlot(memory, request, slotAt(index)));
  const sent = slots.map(({ parameter }) => parameter);
  const { status, parameters } = await transport.call(clientId, functionNumber, sent);
  return () => {
    parameters.forEach(({ type, value }, index) => {
      if (typeof value !== 'object') SLOT.write(request, slotAt(index), { value: BigInt(value) });
      // As in VirtualBox, the whole buffer is written, and its size field is left alone.
      else if (type !== 'in') memory.scatter(slots[index].extents, sent[index].value as Buffer);
    });
    finish(memory, address, request, status);
  };
};
