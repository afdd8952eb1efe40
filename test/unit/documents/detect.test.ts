import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { allLocales } from '../../../electron/base/locale';
import { decodeText } from '../../../electron/documents/text/codec';
import { detectEncoding } from '../../../electron/documents/text/detect';

const FRENCH = 'Le café est déjà prêt, mais la crème brûlée ne sera servie qu’après le dîner.\r\n';
const RUSSIAN = 'Общая папка доступна только для чтения, поэтому сохранить этот файл не получится.\n';
const JAPANESE = '共有フォルダーは読み取り専用です。このファイルを保存することはできません。\n';
const CHINESE = '这个共享文件夹是只读的，所以我们不能在这里保存文件。请选择其他的位置。\n';

const NOISE = createHash('shake128', { outputLength: 40_000 }).digest();

const shown = (bytes: Buffer) => decodeText(bytes, detectEncoding(bytes)!.encoding).text;

test.each([
  ['windows-1252', FRENCH],
  ['windows-1252', 'café'],
  ['windows-1252', 'name;price\r\nMüller;5 €\r\n'],
  ['windows-1252', 'Größe: 20 °C\n'],
  ['windows-1252', 'id,name,city\n1,José,São Paulo\n2,Zoë,Malmö\n'],
  [
    'windows-1250',
    'Sdílená složka je pouze pro čtení, a proto se tento soubor nepodařilo uložit. Zvolte jiné místo.\n',
  ],
  ...['Le café coûte 3 €.', 'naïve résumé', 'città è già', 'It’s “fine” – really', '© Åse Ødegård'].map((text) => [
    'windows-1252',
    text,
  ]),
  ['windows-1250', 'Zażółć gęślą jaźń, to jest przykładowy tekst'],
  ['windows-1250', 'Příliš žluťoučký kůň'],
  ['windows-1251', 'Привет, мир'],
  ['shift_jis', 'こんにちは\n'],
  ['windows-1251', RUSSIAN],
  ['koi8-r', RUSSIAN],
  ['windows-1253', 'Ο κοινόχρηστος φάκελος είναι μόνο για ανάγνωση και το αρχείο δεν μπορεί να αποθηκευτεί.\n'],
  ['shift_jis', JAPANESE],
  ['shift_jis', '// 設定ファイル\n'],
  ['euc-jp', JAPANESE],
  ['gbk', CHINESE],
  ['big5', '這個共用資料夾是唯讀的，所以我們不能在這裡儲存檔案。請選擇其他的位置。\n'],
  ['euc-kr', '공유 폴더는 읽기 전용이므로 이 파일을 저장할 수 없습니다. 다른 위치를 선택하십시오.\n'],
  ...['utf-16le', 'utf-16be'].flatMap((encoding) =>
    ['a', FRENCH, RUSSIAN, JAPANESE, CHINESE, 'Привет', 'smile 😀\n'].map((text) => [encoding, text]),
  ),
])('reads %s without a mark, as a guess: %j', (encoding, text) => {
  const bytes = iconv.encode(text, encoding);
  expect(shown(bytes)).toBe(text);
  expect(detectEncoding(bytes)?.guessed).toBe(true);
});

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('trusts the mark of %s', (encoding) => {
  expect(detectEncoding(iconv.encode(JAPANESE, encoding, { addBOM: true }))).toEqual({
    encoding,
    guessed: false,
    others: [],
  });
});

test.each(['', 'plain', FRENCH, '\x1b[31mred\x1b[0m\f\n', 'dos\r\n\x1a'])('takes %j for UTF-8', (text) => {
  expect(detectEncoding(Buffer.from(text))).toEqual({ encoding: 'utf-8', guessed: false, others: [] });
});

test('a stray byte does not turn UTF-8 into a code page', () => {
  expect(shown(Buffer.concat([Buffer.from(FRENCH), Buffer.of(0xff)]))).toBe(`${FRENCH}\udcff`);
});

test.each(['utf-8', 'windows-1251'])('a stray NUL does not turn %s into binary or UTF-16', (encoding) => {
  expect(shown(iconv.encode(`${RUSSIAN}\0${RUSSIAN}`, encoding))).toBe(`${RUSSIAN}\0${RUSSIAN}`);
});

test('finds the only telling line at the end of a long file', () => {
  const text = 'const answer = 42;\n'.repeat(10_000) + RUSSIAN;
  expect(shown(iconv.encode(text, 'windows-1251'))).toBe(text);
});

test.each([
  ['iso-8859-15', '<?xml version="1.0" encoding="ISO-8859-15"?><a>€</a>'],
  ['koi8-r', '# -*- coding: koi8-r -*-\nx = "я"\n'],
  ['windows-1250', '<meta charset=windows-1250><p>ř'],
  ['shift_jis', '# coding: cp932\n# 表\n'],
  ['ibm866', '@echo off\r\n@chcp 866 > nul\r\necho я\r\n'],
  ['cp850', '# vim: fileencoding=cp850\nä'],
  ['windows-1251', '\\usepackage[cp1251]{inputenc}\nя'],
  ['gbk', '#pragma code_page(936)\n中'],
])('believes a file that declares %s', (encoding, text) => {
  expect(detectEncoding(iconv.encode(text, encoding))).toEqual({ encoding, guessed: false, others: [] });
});

test('a declaration that a conversion to UTF-8 has left behind is not believed', () => {
  const text = `<meta charset=windows-1251>${RUSSIAN}`;
  expect(shown(Buffer.concat([Buffer.from(text), Buffer.of(0xff)]))).toBe(`${text}\udcff`);
});

test.each([
  ['cp850', 'Größe der Datei prüfen'],
  ['ibm866', 'Файл не найден'],
  ['windows-1254', 'Dosya bulunamadı'],
  ['cp857', 'Bağlantı başarısız'],
  ['gbk', '你好，世界'],
  ['big5', '謝謝你'],
  ['euc-kr', '안녕하세요'],
  ['windows-1255', 'שלום עולם'],
  ['windows-1256', 'مرحبا بالعالم'],
  ['cp437', '╔════╗\r\n║ hi ║\r\n╚════╝'],
])('reads a few words of %s with no clue: %j', (encoding, text) => {
  expect(shown(iconv.encode(text, encoding))).toBe(text);
});

test.each([
  ['windows-1257', 'Rodyti laiką', 'a.txt', { LANG: 'lt_LT.UTF-8' }],
  ['windows-1250', 'Kolečko', 'a.txt', { LANG: 'en_US.UTF-8', LC_TIME: 'cs_CZ.UTF-8' }],
  ['euc-jp', '動作', 'a.txt', { LANGUAGE: 'ja:en' }],
  ['windows-1250', 'sierpień', 'film.pl.srt', {}],
  ['cp850', 'echo più', 'START.BAT', {}],
  ['cp437', '▄ title', 'a.nfo', {}],
])('only a clue shows that this is %s: %j in %s with %j', (encoding, text, name, env) => {
  const bytes = iconv.encode(text, encoding);
  const { encoding: blind, others } = detectEncoding(bytes)!;
  expect(iconv.decode(bytes, blind)).not.toBe(text);
  expect(others.map((other) => iconv.decode(bytes, other))).toContain(text);
  expect(iconv.decode(bytes, detectEncoding(bytes, { name, locales: allLocales(env) })!.encoding)).toBe(text);
});

test.each(['ru_RU', 'zh_CN', 'ja_JP', 'ko_KR', 'el_GR'])('the locale %s does not overrule the text', (locale) => {
  for (const text of [FRENCH, 'It’s “fine” – really', 'Müller;5 €', '© 2020 Acme®, 20 °C']) {
    const bytes = iconv.encode(text, 'windows-1252');
    expect(iconv.decode(bytes, detectEncoding(bytes, { name: 'a.txt', locales: [locale] })!.encoding)).toBe(text);
  }
});

test.each([
  ['zeros', Buffer.alloc(100)],
  ['gzip', gzipSync(FRENCH)],
  ['PNG', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex')],
  ['noise after the mark of UTF-16', Buffer.concat([Buffer.from('fffe', 'hex'), NOISE])],
  ['noise after the mark of UTF-32', Buffer.concat([Buffer.from('fffe0000', 'hex'), NOISE])],
  ['a program', Buffer.from('7f454c46020101000000000000000000', 'hex')],
  ['small numbers', Buffer.from(Uint16Array.from({ length: 200 }, (_, index) => index).buffer)],
])('takes %s for binary', (_, bytes) => {
  expect(detectEncoding(bytes)).toBeUndefined();
});
