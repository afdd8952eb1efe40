import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { TextFinder } from '../../../electron/documents/text/text-finder';

function find(bytes: Buffer, text: string, { chunkBytes = 2 ** 20, matchCase = false } = {}) {
  const finder = new TextFinder('/a.txt', text, matchCase);
  for (let at = 0; at < bytes.length; at += chunkBytes) {
    const finding = finder.look(bytes.subarray(at, at + chunkBytes));
    if (finding) return finding.line ?? 'binary';
  }
  return undefined;
}

const FILLER = 'one\r\ntwo\nthree\r'.repeat(300);

test.each([
  ...['windows-1252', 'cp850', 'macintosh', 'utf-8', 'utf-16le', 'utf-16be', 'utf-32'].map((one) => [one, 'Müller']),
  ...['utf-8', 'utf-16'].map((one) => [one, 'Mu\u0308ller']),
  ...['windows-1251', 'ibm866', 'koi8-r'].map((one) => [one, 'Достоевский']),
  ['windows-1254', 'Bağlantı'],
  ['shift_jis', 'こんにちは'],
  ['gbk', '文件不存在'],
  ['euc-kr', '안녕하세요'],
  ['utf-8', '😀한글'.normalize('NFD')],
])('finds a word in %s wherever a chunk ends: %s', (encoding, word) => {
  const bytesOf = (text: string) => iconv.encode(text, encoding);
  for (const padding of ['', ' ', '  ', '   ']) {
    const bytes = bytesOf(`${FILLER}${padding}Dear ${word}, hello\r\nend`);
    const first = 4 * Math.floor(bytesOf(FILLER).length / 4) - 4;
    for (let chunkBytes = first; chunkBytes < bytes.length + 4; chunkBytes += 4) {
      const line = find(bytes, word.normalize(), { chunkBytes, matchCase: true });
      expect(line, `cut at ${chunkBytes}`).toMatchObject({ number: 901, before: 'Dear ', match: word });
    }
  }
});

test('counts lines through many chunks, also when one ends between CR and LF', () => {
  const bytes = Buffer.from(`${FILLER.repeat(3)}needle`);
  for (let chunkBytes = 2000; chunkBytes < 2015; chunkBytes++) {
    expect(find(bytes, 'needle', { chunkBytes })).toMatchObject({ number: 2701 });
  }
});

test.each([
  ['muller', 'é\u0301\u0301 İ MU\u0308LLER!', { before: 'é\u0301\u0301 İ ', match: 'MU\u0308LLER', after: '!' }],
  ['cafe', '\ufeff\tcafe\u0301s', { before: '', match: 'cafe\u0301', after: 's' }],
  ['ΟΔΌΣ', 'οδοστρωμα', { match: 'οδοσ' }],
  ['x', `${'😀'.repeat(50)}-x`, { before: `…${'😀'.repeat(19)}-` }],
])('marks %s as the line spells it', (wanted, text, line) => {
  expect(find(Buffer.from(text), wanted)).toMatchObject(line);
});

test('finds each part of a file that mixes UTF-8 and a code page', () => {
  const bytes = Buffer.concat([iconv.encode('Grüße, Jürgen Müller\n', 'windows-1252'), Buffer.from('Zoë\n')]);
  expect(['Müller', 'Zoë'].map((word) => find(bytes, word))).toMatchObject([{ number: 1 }, { number: 2 }]);
});

test('finds text in binary data, and nothing that is not there', () => {
  expect(find(Buffer.from(`${'\0'.repeat(99)}Müller`), 'müller')).toBe('binary');
  expect(find(Buffer.from(`${'\0'.repeat(99)}Miller`), 'mILLER')).toBe('binary');
  expect(find(iconv.encode('Möller', 'windows-1252'), 'Müller')).toBeUndefined();
  expect(find(Buffer.from('Muller'), 'Müller', { matchCase: true })).toBeUndefined();
  expect(find(Buffer.from('각'), '가')).toBeUndefined();
});
