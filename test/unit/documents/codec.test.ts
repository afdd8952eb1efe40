import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText, encodeText } from '../../../electron/documents/text/codec';
import { ENCODING_NAMES, plainFormat, type Encoding } from '../../../electron/documents/text/encodings';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function bytesOf(text: string, format) {
  const encoded = encodeText(text, format);
  if (encoded.kind !== 'bytes') throw new Error(JSON.stringify(encoded));
  return encoded.bytes;
}

/** Noise, mixed with sound text and with the bytes at which decoders go wrong. */
const hostileBytes = (encoding: Encoding) =>
  fc
    .array(
      fc.oneof(
        fc.uint8Array({ maxLength: 6 }),
        fc.string({ unit: 'grapheme', maxLength: 3 }).map((text) => iconv.encode(text, encoding)),
        fc
          .constantFrom(
            'efbbbf',
            'fffe',
            'feff',
            'efbfbd',
            'eda080',
            '00d8',
            'dc00',
            '0d0a',
            '8130',
            '8862',
            '8fa2b7',
            '81',
          )
          .map(hex),
      ),
      { maxLength: 12 },
    )
    .map((parts) => Buffer.concat(parts));

describe.each(ENCODING_NAMES)('%s', (encoding) => {
  test('any bytes are written back as they were', () => {
    fc.assert(
      fc.property(hostileBytes(encoding), (bytes) => {
        const { text, format } = decodeText(bytes, encoding);
        expect(bytesOf(text, format).toString('hex')).toBe(bytes.toString('hex'));
      }),
      { numRuns: 150 },
    );
  });

  test('a line put in changes no byte before or after it', () => {
    const added = iconv.encode('\nnew\n', encoding, { addBOM: false });
    fc.assert(
      fc.property(hostileBytes(encoding), fc.nat(), (bytes, position) => {
        const { text, format } = decodeText(bytes, encoding);
        const characters = [...text];
        const before = characters.splice(0, position % (characters.length + 1)).join('');
        const encoded = encodeText(`${before}\nnew\n${characters.join('')}`, format);
        fc.pre(encoded.kind !== 'swallowed');
        const at = bytesOf(before, format).length;
        expect(encoded).toEqual({
          kind: 'bytes',
          bytes: Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at)]),
        });
      }),
      { numRuns: 50 },
    );
  });

  test('any text either reads back the same or is refused', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary', maxLength: 2 }), (typed) => {
        const encoded = encodeText(`a${typed}`, plainFormat(encoding));
        if (encoded.kind === 'bytes') expect(decodeText(encoded.bytes, encoding).text).toBe(`a${typed}`);
        else
          expect(encoded).toMatchObject({ kind: 'unencodable', misfits: expect.arrayContaining([expect.anything()]) });
      }),
      { numRuns: 50 },
    );
  });
});

test.each(['shift_jis', 'euc-jp', 'gbk', 'gb18030', 'big5', 'euc-kr'] as const)(
  'every two-byte code of %s is written back as it was',
  (encoding) => {
    const codes = [];
    for (let code = 0x8000; code <= 0xffff; code++) codes.push(code >> 8, code & 0xff, 0x0a);
    const bytes = Buffer.from(codes);
    const { text, format } = decodeText(bytes, encoding);
    expect(bytesOf(text, format).equals(bytes)).toBe(true);
  },
);

test('the less usual of two codes for a character is shown as that character, and kept', () => {
  const { text, format } = decodeText(hex('ed40 41'), 'shift_jis');
  expect(text).toBe('纊A');
  expect(bytesOf(`${text}纊`, format)).toEqual(hex('ed40 41 ed40'));
  expect(bytesOf('纊', plainFormat('shift_jis'))).toEqual(hex('fa5c'));
});

test('only the first byte-order mark is one', () => {
  expect(decodeText(hex('efbbbf efbbbf 61'), 'utf-8')).toEqual({ text: '\ufeffa', format: plainFormat('utf-8', true) });
});

test('damage leaves the text around it readable', () => {
  expect(decodeText(hex('c3a9 ff e282 41 efbfbd'), 'utf-8').text).toBe('é\udcff\udce2\udc82A\ufffd');
  expect(decodeText(hex('4100 00d8 4200 43'), 'utf-16le').text).toBe('A\udc00\udcd8B\udc43');
});

test.each([
  ['windows-1252', '→'],
  ['windows-1252', '\ufffd'],
  ['shift_jis', '¥'],
  ['iso-8859-1', '😀'],
  ['utf-8', '\ud83d'],
  ['utf-16le', '\ud83d'],
] as const)('%s refuses %j and says where it is', (encoding, character) => {
  expect(encodeText(`one\r\ntwo\r${character} ${character}`, plainFormat(encoding))).toEqual({
    kind: 'unencodable',
    misfits: [{ character, line: 3 }],
    count: 1,
  });
});

test.each([
  ['shift_jis', '0a 83', 'A'],
  ['utf-16le', '0a00 43', 'x'],
] as const)('in %s, text typed after half a character is not lost in it', (encoding, bytes, typed) => {
  const { text, format } = decodeText(hex(bytes), encoding);
  expect(encodeText(text + typed, format)).toEqual({ kind: 'swallowed', line: 2 });
});

test('raw bytes may be brought together into a character', () => {
  const { text, format } = decodeText(hex('e282 20 ac 21'), 'utf-8');
  expect(bytesOf(text.replace(' ', ''), format).toString()).toBe('€!');
});
