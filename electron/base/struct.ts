// A little-endian wire structure is declared once, as fields in order; reading and writing derive from that.
import { compileFunction } from 'node:vm';

export interface Field<T> {
  readonly sizeBytes: number;
  read(buffer: Buffer, at: number): T;
  write(buffer: Buffer, at: number, value: T): void;
}

export type ValueOf<F> = F extends { read(buffer: Buffer, at: number): infer T } ? T : never;

/** What may be written: anything left out stays as it is, which is zero in a new buffer. */
export type Some<T> = T extends object ? { [K in keyof T]?: Some<T[K]> | undefined } : T;

export interface Struct<T> {
  readonly names: readonly (keyof T)[];
  readonly sizeBytes: number;
  read(buffer: Buffer, at?: number): T;
  write(buffer: Buffer, at: number, value: Some<T>): void;
  encode(value: Some<T>): Buffer;
}

/** Bytes that do not hold what they should. */
export class Malformed extends Error {}

const field = <T>(sizeBytes: number, read: Field<T>['read'], write: Field<T>['write']): Field<T> => ({
  sizeBytes,
  read,
  write,
});

const TWO_TO_32 = 2 ** 32;

/** Buffer's own methods build a bigint out of three others, and a listing has five for each entry. */
const wide = new DataView(new ArrayBuffer(8));

function eightBytesAt(buffer: Buffer, at: number): DataView {
  wide.setInt32(0, buffer.readInt32LE(at), true);
  wide.setInt32(4, buffer.readInt32LE(at + 4), true);
  return wide;
}

function putEightBytes(buffer: Buffer, at: number): void {
  buffer.writeInt32LE(wide.getInt32(0, true), at);
  buffer.writeInt32LE(wide.getInt32(4, true), at + 4);
}

const outOfRange = (value: bigint | number) => new RangeError(`${value} does not fit a field of 64 bits`);

export const u8 = field<number>(
  1,
  (b, at) => b.readUInt8(at),
  (b, at, value) => b.writeUInt8(value, at),
);
export const u16 = field<number>(
  2,
  (b, at) => b.readUInt16LE(at),
  (b, at, value) => b.writeUInt16LE(value, at),
);
export const u32 = field<number>(
  4,
  (b, at) => b.readUInt32LE(at),
  (b, at, value) => b.writeUInt32LE(value, at),
);
export const i32 = field<number>(
  4,
  (b, at) => b.readInt32LE(at),
  (b, at, value) => b.writeInt32LE(value, at),
);
export const u64 = field<bigint>(
  8,
  (b, at) => eightBytesAt(b, at).getBigUint64(0, true),
  (b, at, value) => {
    if (BigInt.asUintN(64, value) !== value) throw outOfRange(value);
    wide.setBigUint64(0, value, true);
    putEightBytes(b, at);
  },
);
export const i64 = field<bigint>(
  8,
  (b, at) => eightBytesAt(b, at).getBigInt64(0, true),
  (b, at, value) => {
    if (BigInt.asIntN(64, value) !== value) throw outOfRange(value);
    wide.setBigInt64(0, value, true);
    putEightBytes(b, at);
  },
);
export const bool = field<boolean>(
  1,
  (b, at) => b.readUInt8(at) !== 0,
  (b, at, value) => b.writeUInt8(Number(value), at),
);

/** An i64 size or offset as a number, which is exact up to 8 PiB. */
export const size64 = field<number>(
  8,
  (b, at) => b.readInt32LE(at + 4) * TWO_TO_32 + b.readUInt32LE(at),
  (b, at, value) => {
    if (!Number.isInteger(value)) throw outOfRange(value);
    b.writeInt32LE(Math.floor(value / TWO_TO_32), at + 4);
    b.writeUInt32LE(value >>> 0, at);
  },
);

export const padding = (sizeBytes: number): Field<undefined> =>
  field(
    sizeBytes,
    () => undefined,
    () => undefined,
  );

interface Member {
  /** Quoted. */
  key: string;
  offset: number;
}

/**
 * Each structure gets code of its own, with one line for each field. In a loop that all structures shared, V8 could
 * inline no field and would look up every name, which takes several times as long.
 */
function compile<T>(types: Field<unknown>[], members: Member[]): Pick<Field<T>, 'read' | 'write'> {
  const reads = members.map(({ key, offset }, index) => `${key}: type${index}.read(buffer, at + ${offset}),`);
  const writes = members.map(
    ({ key, offset }, index) =>
      `if (value[${key}] !== undefined) type${index}.write(buffer, at + ${offset}, value[${key}]);`,
  );
  const source = `return {
    read: (buffer, at) => ({ ${reads.join('\n')} }),
    write(buffer, at, value) { ${writes.join('\n')} },
  }`;
  const parameters = types.map((_, index) => `type${index}`);
  return (compileFunction(source, parameters) as (...types: Field<unknown>[]) => Field<T>)(...types);
}

export function struct<Fields extends Record<string, Field<unknown>>>(
  fields: Fields,
): Struct<{ [K in keyof Fields]: ValueOf<Fields[K]> }> {
  type Value = { [K in keyof Fields]: ValueOf<Fields[K]> };
  let sizeBytes = 0;
  const members = Object.entries(fields).map(([name, type]): Member => {
    const offset = sizeBytes;
    sizeBytes += type.sizeBytes;
    return { key: JSON.stringify(name), offset };
  });
  // At first use, since most commands need few of the structures that they load.
  let compiled: ReturnType<typeof compile<Value>> | undefined;
  const code = () => (compiled ??= compile<Value>(Object.values(fields), members));

  function read(buffer: Buffer, at = 0): Value {
    if (buffer.length < at + sizeBytes)
      throw new Malformed(`${buffer.length - at} bytes where ${sizeBytes} are needed`);
    return code().read(buffer, at);
  }

  const write = (buffer: Buffer, at: number, value: Some<Value>): void => code().write(buffer, at, value as Value);

  function encode(value: Some<Value>): Buffer {
    const buffer = Buffer.allocUnsafe(sizeBytes).fill(0);
    write(buffer, 0, value);
    return buffer;
  }

  return { names: Object.keys(fields), sizeBytes, read, write, encode };
}
