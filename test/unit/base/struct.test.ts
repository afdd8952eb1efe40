import fc from 'fast-check';
import { expect, test } from 'vitest';
import { i64, size64, struct, u16, u64 } from '../../../electron/base/struct';

const WIDE = struct({ unsigned: u64, signed: i64, 'a "size"': size64 });

test("64-bit fields are written as Buffer's own methods write them, and read back", () => {
  const [unsigned, signed] = [fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)];
  fc.assert(
    fc.property(fc.record({ unsigned, signed, 'a "size"': fc.maxSafeInteger() }), (value) => {
      const expected = Buffer.alloc(24);
      expected.writeBigUInt64LE(value.unsigned, 0);
      expected.writeBigInt64LE(value.signed, 8);
      expected.writeBigInt64LE(BigInt(value['a "size"']), 16);
      expect(WIDE.encode(value)).toEqual(expected);
      expect(WIDE.read(expected)).toEqual({ ...value });
    }),
  );
});

test.each([
  [u64, -1n],
  [u64, 2n ** 64n],
  [i64, 2n ** 63n],
  [size64, 2 ** 63],
  [size64, 0.5],
  [size64, NaN],
  [u16, 65_536],
])('a value that does not fit is refused, not cut (%#)', (type, value) => {
  expect(() => struct({ value: type }).encode({ value })).toThrow(RangeError);
});
