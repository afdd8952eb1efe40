import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Malformed } from '../../../electron/base/struct';
import {
  CREATE_PARMS,
  decodeDirInfos,
  decodeString,
  encodeString,
  MAPPING,
  OBJECT_INFO,
  STRING_HEAD,
  stringRoom,
  VOLUME_INFO,
} from '../../../electron/shfl/structures';
import { encodeDirInfo } from '../../support/dir-info';
import codec from '../../fixtures/transcripts/codec.json';

/** Numbers of every spelling as bigint, so that a recording and a decoded value compare. */
function normalised(value) {
  if (Array.isArray(value)) return value.map(normalised);
  if (typeof value === 'object') {
    return Object.fromEntries(
      Object.entries(value).flatMap(([key, member]) => (member === undefined ? [] : [[key, normalised(member)]])),
    );
  }
  return typeof value === 'string' && !/^\d/.test(value) ? value : BigInt(value);
}

const examplesOf = (struct) =>
  codec.examples
    .filter((example) => example.struct === struct)
    .map((example) => ({ ...example, bytes: Buffer.from(example.hex, 'hex') }));

describe('recorded buffers', () => {
  test.each(examplesOf('SHFLSTRING'))('$name', ({ name, bytes, decoded }) => {
    const encoding = name.includes('utf16') ? 'utf16le' : 'utf8';
    expect({ ...STRING_HEAD.read(bytes), str: decodeString(bytes, 0, encoding) }).toEqual(decoded);
    if (name.startsWith('string-')) expect(encodeString(decoded.str, encoding)).toEqual(bytes);
    if (name.endsWith('-in')) expect(stringRoom(decoded.size)).toEqual(bytes);
  });

  test.each([
    ...examplesOf('SHFLCREATEPARMS').map((example) => ({ ...example, shape: CREATE_PARMS })),
    ...examplesOf('SHFLVOLINFO').map((example) => ({ ...example, shape: VOLUME_INFO })),
  ])('$name', ({ shape, bytes, decoded }) => {
    expect(normalised(shape.read(bytes))).toEqual(normalised(decoded));
    expect(shape.encode(shape.read(bytes))).toEqual(bytes);
  });

  test.each(examplesOf('SHFLDIRINFO[]'))('$name', ({ bytes, decoded, scalars }) => {
    const entries = decodeDirInfos(bytes, scalars.count);
    expect(normalised(entries)).toEqual(normalised(decoded.map(({ name, info }) => ({ name: name.str, info }))));
    expect(Buffer.concat(entries.map((entry) => encodeDirInfo(entry)))).toEqual(bytes);
  });

  test.each(examplesOf('SHFLMAPPING[]'))('$name', ({ bytes, decoded }) => {
    expect(decoded.map((_, index) => MAPPING.read(bytes, index * MAPPING.sizeBytes))).toEqual(decoded);
  });
});

test.each([
  ['a string', (bytes) => decodeString(bytes)],
  ['a UTF-16 string', (bytes) => decodeString(bytes, 0, 'utf16le')],
  ['object information', (bytes) => OBJECT_INFO.read(bytes)],
  ['create parameters', (bytes) => CREATE_PARMS.read(bytes)],
  ['volume information', (bytes) => VOLUME_INFO.read(bytes)],
  ['a mapping', (bytes) => MAPPING.read(bytes)],
  ['a listing', (bytes, count) => decodeDirInfos(bytes, count)],
])('any bytes are %s, or Malformed', (_, decode) => {
  const mostlyZero = fc.array(fc.oneof({ arbitrary: fc.constant(0), weight: 4 }, fc.nat(255)), {
    maxLength: 400,
    size: 'max',
  });
  fc.assert(
    fc.property(mostlyZero, fc.oneof(fc.nat(3), fc.nat()), (bytes, count) => {
      try {
        decode(Buffer.from(bytes), count);
      } catch (error) {
        expect(error).toBeInstanceOf(Malformed);
      }
    }),
    { numRuns: 300 },
  );
});

test('a listing cut short anywhere is Malformed', () => {
  const [{ bytes, scalars }] = examplesOf('SHFLDIRINFO[]');
  for (let length = 0; length < bytes.length; length++) {
    expect(() => decodeDirInfos(bytes.subarray(0, length), scalars.count)).toThrow(Malformed);
  }
});
