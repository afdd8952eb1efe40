// The framing of HGCM on a Unix stream socket, for both ends. docs/socket.md describes this fixed format.
import { i32, Malformed, size64, struct, u32, u64 } from '../base/struct';
import { KiB, MiB } from '../base/units';
import { MAX_PARAMETERS, PARAMETER_TYPE, type Parameter } from './transport';

const MAX_FRAME_BYTES = 32 * MiB;
export const OP = { connect: 1, disconnect: 2, call: 3 } as const;

export interface RequestFrame {
  tag: number;
  op: number;
  clientId: number;
  functionNumber: number;
  parameters: Parameter[];
}

export interface ReplyFrame {
  tag: number;
  status: number;
  clientId: number;
  parameters: Parameter[];
}

const REQUEST_HEAD = struct({ length: u32, tag: u32, op: u32, clientId: u32, functionNumber: u32, count: u32 });
const REPLY_HEAD = struct({ length: u32, tag: u32, status: i32, clientId: u32, count: u32 });
/** A slot is a type and a 64-bit value, which for a buffer is its size. */
const SLOT_BYTES = u32.sizeBytes + u64.sizeBytes;
const VALUE_AT = u32.sizeBytes;
const LENGTH_BYTES = u32.sizeBytes;
/** Up to this size, copying a frame into one piece is cheaper than writing several. */
const MAX_JOINED_BYTES = 4 * KiB;
const NO_BYTES = Buffer.alloc(0);

const TYPE_NAMES = new Map(
  Object.entries(PARAMETER_TYPE).map(([name, number]) => [number as number, name as Parameter['type']]),
);

type Direction = 'in' | 'out';

const travels = (type: Parameter['type'], direction: Direction): boolean => type === direction || type === 'inout';

/** Lays out the slots after a head, and returns them with the buffers that travel in this direction. */
function encodeParameters(headBytes: number, parameters: Parameter[], direction: Direction) {
  const tableBytes = headBytes + SLOT_BYTES * parameters.length;
  let frameBytes = tableBytes;
  for (const { type, value } of parameters) if (travels(type, direction)) frameBytes += (value as Buffer).length;
  const isJoined = frameBytes < MAX_JOINED_BYTES;
  const head = Buffer.allocUnsafe(isJoined ? frameBytes : tableBytes);
  const pieces: Buffer[] = [head];
  let [slotAt, bodyAt] = [headBytes, tableBytes];
  for (const { type, value } of parameters) {
    u32.write(head, slotAt, PARAMETER_TYPE[type]);
    if (typeof value === 'bigint') u64.write(head, slotAt + VALUE_AT, value);
    else if (typeof value === 'number') size64.write(head, slotAt + VALUE_AT, value);
    else {
      size64.write(head, slotAt + VALUE_AT, type === 'in' && direction === 'out' ? 0 : value.length);
      if (travels(type, direction) && value.length > 0) {
        if (isJoined) head.set(value, bodyAt);
        else pieces.push(value);
        bodyAt += value.length;
      }
    }
    slotAt += SLOT_BYTES;
  }
  return { head, pieces, length: frameBytes - LENGTH_BYTES, count: parameters.length };
}

/** Returns the pieces to write, so that large file data is not copied. */
export function encodeRequest({ tag, op, clientId, functionNumber, parameters }: RequestFrame): Buffer[] {
  const { head, pieces, length, count } = encodeParameters(REQUEST_HEAD.sizeBytes, parameters, 'in');
  REQUEST_HEAD.write(head, 0, { length, tag, op, clientId, functionNumber, count });
  return pieces;
}

export function encodeReply({ tag, status, clientId, parameters }: ReplyFrame): Buffer[] {
  const { head, pieces, length, count } = encodeParameters(REPLY_HEAD.sizeBytes, parameters, 'out');
  REPLY_HEAD.write(head, 0, { length, tag, status, clientId, count });
  return pieces;
}

/** The frames of one direction. A frame is a table, which is its head and its slots, and then the bodies of buffers. */
export interface FrameFormat<Frame> {
  headBytes: number;
  direction: Direction;
  /** For a table that is whole and sound. Adds to `bodies` the buffers that the rest of the frame is to fill. */
  parse(bytes: Buffer, at: number, bodies: Buffer[]): Frame;
}

function typeAt(bytes: Buffer, slotAt: number): Parameter['type'] {
  const number = u32.read(bytes, slotAt);
  const type = TYPE_NAMES.get(number);
  if (!type) throw new Malformed(`parameter type ${number}`);
  return type;
}

function sizeAt(bytes: Buffer, slotAt: number): number {
  const sizeBytes = size64.read(bytes, slotAt + VALUE_AT);
  return sizeBytes < 0 ? Infinity : sizeBytes;
}

const scalarAt = (type: 'u32' | 'u64', bytes: Buffer, slotAt: number): Parameter =>
  type === 'u64'
    ? { type, value: u64.read(bytes, slotAt + VALUE_AT) }
    : { type, value: u32.read(bytes, slotAt + VALUE_AT) };

/**
 * The size of the table at `at`, or undefined if not all of it is there. Each part is checked as soon as it has come,
 * so that a frame that is too short cannot hang the reader.
 */
export function measureTable({ headBytes, direction }: FrameFormat<unknown>, bytes: Buffer, at: number) {
  if (bytes.length < at + LENGTH_BYTES) return undefined;
  const length = u32.read(bytes, at);
  if (length < headBytes - LENGTH_BYTES || length > MAX_FRAME_BYTES) throw new Malformed(`a frame of ${length} bytes`);
  if (bytes.length < at + headBytes) return undefined;
  // Both heads end with the count.
  const count = u32.read(bytes, at + headBytes - u32.sizeBytes);
  const tableBytes = headBytes + SLOT_BYTES * count;
  if (count > MAX_PARAMETERS || tableBytes > LENGTH_BYTES + length) throw new Malformed(`${count} parameters`);
  if (bytes.length < at + tableBytes) return undefined;
  let frameBytes = tableBytes;
  for (let slotAt = at + headBytes; slotAt < at + tableBytes; slotAt += SLOT_BYTES)
    if (travels(typeAt(bytes, slotAt), direction)) frameBytes += sizeAt(bytes, slotAt);
  if (frameBytes !== LENGTH_BYTES + length) throw new Malformed('a length that does not match the parameters');
  return tableBytes;
}

/** The parameters' buffers come from `allocate`. By default out buffers are zeroed, as in VirtualBox. */
export const requestFrames = (
  allocate = (sizeBytes: number): Buffer => Buffer.alloc(sizeBytes),
): FrameFormat<RequestFrame> => ({
  headBytes: REQUEST_HEAD.sizeBytes,
  direction: 'in',
  parse(bytes, at, bodies) {
    const { tag, op, clientId, functionNumber, count } = REQUEST_HEAD.read(bytes, at);
    const parameters: Parameter[] = [];
    let wantedBytes = 0;
    for (let slotAt = at + REQUEST_HEAD.sizeBytes; parameters.length < count; slotAt += SLOT_BYTES) {
      const type = typeAt(bytes, slotAt);
      if (type === 'u32' || type === 'u64') parameters.push(scalarAt(type, bytes, slotAt));
      else if (type === 'out' && (wantedBytes += sizeAt(bytes, slotAt)) > MAX_FRAME_BYTES)
        throw new Malformed('out buffers that no reply could hold');
      else {
        const buffer = allocate(sizeAt(bytes, slotAt));
        if (type !== 'out') bodies.push(buffer);
        parameters.push({ type, value: buffer });
      }
    }
    return { tag, op, clientId, functionNumber, parameters };
  },
});

/** Out data goes straight into the buffers of the request, which `sentWith` finds by its tag. */
export const replyFrames = (sentWith: (tag: number) => Parameter[] | undefined): FrameFormat<ReplyFrame> => ({
  headBytes: REPLY_HEAD.sizeBytes,
  direction: 'out',
  parse(bytes, at, bodies) {
    const { tag, status, clientId, count } = REPLY_HEAD.read(bytes, at);
    const sent = sentWith(tag);
    if (sent?.length !== count) throw new Malformed('a reply that matches no request');
    const parameters = sent.map((offered, index): Parameter => {
      const slotAt = at + REPLY_HEAD.sizeBytes + SLOT_BYTES * index;
      if (offered.type !== typeAt(bytes, slotAt)) throw new Malformed('a parameter that changed its type');
      if (offered.type === 'u32' || offered.type === 'u64') return scalarAt(offered.type, bytes, slotAt);
      if (offered.type === 'in') return { type: 'in', value: NO_BYTES };
      const sizeBytes = sizeAt(bytes, slotAt);
      if (sizeBytes > offered.value.length) throw new Malformed('a buffer that grew');
      const value = sizeBytes === offered.value.length ? offered.value : offered.value.subarray(0, sizeBytes);
      bodies.push(value);
      return { type: offered.type, value };
    });
    return { tag, status, clientId, parameters };
  },
});
