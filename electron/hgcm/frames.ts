// The framing of HGCM on a Unix stream socket, for both ends. docs/socket.md describes this fixed format.
import { i32, Malformed, struct, u32, u64 } from '../base/struct';
import { MiB } from '../base/units';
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
const SLOT = struct({ type: u32, value: u64 });
const LENGTH_BYTES = 4;
const NO_BYTES = Buffer.alloc(0);

const TYPE_NAMES = new Map(
  Object.entries(PARAMETER_TYPE).map(([name, number]) => [number as number, name as Parameter['type']]),
);

/** Lays out the slots after a head, and returns them with the buffers that travel in this direction. */
function encodeParameters(headBytes: number, parameters: Parameter[], direction: 'in' | 'out') {
  const head = Buffer.allocUnsafe(headBytes + SLOT.sizeBytes * parameters.length);
  const pieces: Buffer[] = [head];
  let length = head.length - LENGTH_BYTES;
  parameters.forEach(({ type, value }, index) => {
    let slotValue = typeof value === 'object' ? value.length : value;
    if (typeof value === 'object' && value.length > 0) {
      if (type === direction || type === 'inout') {
        pieces.push(value);
        length += value.length;
      } else if (type === 'in') slotValue = 0;
    }
    SLOT.write(head, headBytes + SLOT.sizeBytes * index, { type: PARAMETER_TYPE[type], value: BigInt(slotValue) });
  });
  return { head, pieces, length, count: parameters.length };
}

/** Returns the pieces to write, so that file data is not copied. */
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

/** A parser yields the next buffer that it wants filled from the stream, and returns the frame. */
export type FrameParser<Frame> = Generator<Buffer, Frame, undefined>;

/** Checks the length before waiting for more, so that a frame that is too short cannot hang the reader. */
function* takeHead(headBytes: number): FrameParser<Buffer> {
  const head = Buffer.allocUnsafe(headBytes);
  yield head.subarray(0, LENGTH_BYTES);
  const length = head.readUInt32LE(0);
  if (length < headBytes - LENGTH_BYTES || length > MAX_FRAME_BYTES) throw new Malformed(`a frame of ${length} bytes`);
  yield head.subarray(LENGTH_BYTES);
  return head;
}

function* takeSlots(head: { length: number; count: number }, headBytes: number, direction: 'in' | 'out') {
  let length = headBytes - LENGTH_BYTES + SLOT.sizeBytes * head.count;
  if (head.count > MAX_PARAMETERS || length > head.length) throw new Malformed(`${head.count} parameters`);
  const bytes = Buffer.allocUnsafe(SLOT.sizeBytes * head.count);
  yield bytes;
  const slots: { type: Parameter['type']; value: bigint }[] = [];
  for (let at = 0; at < bytes.length; at += SLOT.sizeBytes) {
    const slot = SLOT.read(bytes, at);
    const type = TYPE_NAMES.get(slot.type);
    if (!type) throw new Malformed(`parameter type ${slot.type}`);
    if (type === direction || type === 'inout') length += Number(slot.value);
    slots.push({ type, value: slot.value });
  }
  if (length !== head.length) throw new Malformed('a length that does not match the parameters');
  return slots;
}

const scalar = (type: 'u32' | 'u64', value: bigint): Parameter =>
  type === 'u64' ? { type, value } : { type, value: Number(BigInt.asUintN(32, value)) };

/** The parameters' buffers come from `allocate`. By default out buffers are zeroed, as in VirtualBox. */
export function* parseRequest(
  allocate = (sizeBytes: number): Buffer => Buffer.alloc(sizeBytes),
): FrameParser<RequestFrame> {
  const head = REQUEST_HEAD.read(yield* takeHead(REQUEST_HEAD.sizeBytes));
  const parameters: Parameter[] = [];
  let wantedBytes = 0;
  for (const { type, value } of yield* takeSlots(head, REQUEST_HEAD.sizeBytes, 'in')) {
    if (type === 'u32' || type === 'u64') parameters.push(scalar(type, value));
    else if (type === 'out' && (wantedBytes += Number(value)) > MAX_FRAME_BYTES)
      throw new Malformed('out buffers that no reply could hold');
    else {
      const buffer = allocate(Number(value));
      if (type !== 'out') yield buffer;
      parameters.push({ type, value: buffer });
    }
  }
  return { tag: head.tag, op: head.op, clientId: head.clientId, functionNumber: head.functionNumber, parameters };
}

/** Reads out data straight into the buffers of the request, which `sentWith` finds by its tag. */
export function* parseReply(sentWith: (tag: number) => Parameter[] | undefined): FrameParser<ReplyFrame> {
  const head = REPLY_HEAD.read(yield* takeHead(REPLY_HEAD.sizeBytes));
  const sent = sentWith(head.tag);
  if (sent?.length !== head.count) throw new Malformed('a reply that matches no request');
  const parameters: Parameter[] = [];
  for (const { type, value } of yield* takeSlots(head, REPLY_HEAD.sizeBytes, 'out')) {
    const offered = sent[parameters.length];
    if (offered?.type !== type) throw new Malformed('a parameter that changed its type');
    if (offered.type === 'u32' || offered.type === 'u64') parameters.push(scalar(offered.type, value));
    else if (offered.type === 'in') parameters.push({ type: 'in', value: NO_BYTES });
    else if (value > offered.value.length) throw new Malformed('a buffer that grew');
    else {
      const filled = offered.value.subarray(0, Number(value));
      yield filled;
      parameters.push({ type: offered.type, value: filled });
    }
  }
  return { tag: head.tag, status: head.status, clientId: head.clientId, parameters };
}

/**
 * Returns a function to feed the stream to, which tells whether it stopped inside a frame.
 * It copies what it needs, and throws Malformed for a bad frame.
 */
export function frameReader<Frame>(
  parse: () => FrameParser<Frame>,
  onFrame: (frame: Frame) => void,
): (chunk: Buffer) => boolean {
  let parser = parse();
  let wanted: Buffer = NO_BYTES;
  let filled = 0;
  return (chunk) => {
    for (let at = 0, frameEnd = -1; ;) {
      const copied = chunk.copy(wanted, filled, at);
      at += copied;
      filled += copied;
      if (filled < wanted.length) return frameEnd !== chunk.length;
      const step = parser.next();
      filled = 0;
      wanted = step.done ? NO_BYTES : step.value;
      if (step.done) {
        frameEnd = at;
        parser = parse();
        onFrame(step.value);
      }
    }
  };
}
