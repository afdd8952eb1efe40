// A little-endian wire structure is declared once, as fields in order; reading and writing derive from that.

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
  (b, at, value) => b.writeBigUInt64LE(value, at),
);
export const i64 = field<bigint>(
  8,
  (b, at) => eightBytesAt(b, at).getBigInt64(0, true),
  (b, at, value) => b.writeBigInt64LE(value, at),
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
  (b, at, value) => b.writeBigInt64LE(BigInt(value), at),
);

export const padding = (sizeBytes: number): Field<undefined> =>
  field(
    sizeBytes,
    () => undefined,
    () => undefined,
  );

export function struct<Fields extends Record<string, Field<unknown>>>(
  fields: Fields,
): Struct<{ [K in keyof Fields]: ValueOf<Fields[K]> }> {
  type Value = { [K in keyof Fields]: ValueOf<Fields[K]> };
  let sizeBytes = 0;
  const layout = Object.entries(fields).map(([name, type]) => {
    const offset = sizeBytes;
    sizeBytes += type.sizeBytes;
    return { name, type, offset };
  });
  // Copying a template gives every value one compact shape, where adding keys one by one would not.
  const template = Object.fromEntries<unknown>(layout.map(({ name }) => [name, undefined]));

  function read(buffer: Buffer, at = 0): Value {
    if (buffer.length < at + sizeBytes)
      throw new Malformed(`${buffer.length - at} bytes where ${sizeBytes} are needed`);
    const value = { ...template };
    for (const { name, type, offset } of layout) value[name] = type.read(buffer, at + offset);
    return value as Value;
  }

  function write(buffer: Buffer, at: number, value: Some<Value>): void {
    for (const { name, type, offset } of layout) {
      const member = (value as Record<string, unknown>)[name];
      if (member !== undefined) type.write(buffer, at + offset, member);
    }
  }

  function encode(value: Some<Value>): Buffer {
    const buffer = Buffer.allocUnsafe(sizeBytes).fill(0);
    write(buffer, 0, value);
    return buffer;
  }

  return { names: Object.keys(fields), sizeBytes, read, write, encode };
}
