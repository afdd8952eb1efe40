import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatLocation, nameOf, parseLocation } from '../../../electron/volumes/location';
import { DETAILS, layOutColumns } from '../../../renderer/browser/file-view/column-layout';
import { typeLabelOf } from '../../../renderer/browser/listing/rows';
import { keysOf } from '../../../renderer/core/keys';
import { placeWords } from '../../../renderer/core/place-words';
import { captionsOf } from '../../../renderer/frame/tab-captions';
import { placeHolding } from '../../../renderer/sidebar/current-place';
import { fitOneLine, fitTwoLines } from '../../../renderer/ui/fit-text';

const at = (text: string) => parseLocation(text);
const within = (letters: number) => (text: string) => [...new Intl.Segmenter().segment(text)].length <= letters;

test.each([
  ['short.txt', 9, 'short.txt'],
  ['report final v12.pdf', 15, 'report …v12.pdf'],
  ['backup of it.tar.gz', 10, 'ba….tar.gz'],
  ['👩‍👩‍👧e\u0301e\u0301e\u0301e\u0301👩‍👩‍👧', 5, '👩‍👩‍👧e\u0301…e\u0301👩‍👩‍👧'],
  ['anything', 0, '…'],
])('%s in %i letters is %s', (name, letters, shown) => {
  expect(fitOneLine(name, within(letters))).toBe(shown);
});

test.each([
  ['two words.txt', 'two\nwords.txt'],
  ['screenshot.png', 'screenshot\n.png'],
  ['a verylongword.md', 'a verylong\nword.md'],
  ['harbour survey of the year v3.pdf', 'harbour\n…ar v3.pdf'],
])('%s on two lines is %j', (name, shown) => {
  expect(fitTwoLines(name, within(10))).toBe(shown);
});

test.each([
  ['work:/Documents', ['/home/me/Documents', 'play:/Documents'], 'Documents on work'],
  ['/home/me/Documents', ['work:/Documents'], 'Documents in this guest'],
  ['work:/', ['work:/work'], 'work on the host'],
  ['work:/a/x/src', ['work:/b/x/src', 'work:/a/x/src'], 'a/x/src on work'],
  ['work:/src', ['work:/a/src'], 'work/src on work'],
  ['/etc', ['/usr/etc'], '/etc in this guest'],
])('%s beside %j is “%s”', (place, rivals, words) => {
  const { name, where } = placeWords(at(place), rivals.map(at), nameOf);
  expect(`${name} ${where}`).toBe(words);
});

test('no two places get the same words', () => {
  const names = fc.array(fc.constantFrom('a', 'b'), { maxLength: 4 });
  const place = fc.tuple(fc.constantFrom('', 'a:', 'b:'), names).map(([disk, path]) => `${disk}/${path.join('/')}`);
  const differ = (texts: string[]) => {
    const places = texts.map(at);
    const words = places.map((one) => JSON.stringify(placeWords(one, places, nameOf)));
    expect(new Set(words).size).toBe(places.length);
  };
  fc.assert(fc.property(fc.uniqueArray(place, { maxLength: 8 }), differ));
});

test('tabs of one title say where they are', () => {
  const tabs = ['w:/a/src', 'w:/b/src', '/src', 'w:/x', 'w:/x'].map(at);
  const captions = captionsOf(tabs.map((location) => ({ title: nameOf(location), location })));
  expect(captions).toEqual(['src · a', 'src · b', 'src · guest', 'x', 'x']);
});

test.each([
  ['/home/me/Documents/a', '/home/me/Documents'],
  ['/home/me/Documents 2', '/home/me'],
  ['/etc', '/'],
  ['WORK:/home/me', 'work:/'],
])('the place that holds %s is %s', (location, holder) => {
  const places = ['work:/', '/home/me', '/home/me/Documents', '/'].map(at);
  expect(formatLocation(placeHolding(at(location), places)!)).toBe(holder);
});

test('whatever is chosen, Modified stays, the name has room, and sizing drives out no column', () => {
  const widths = fc.dictionary(fc.constantFrom(...DETAILS), fc.integer({ min: -50, max: 2000 }));
  const holds = (shown: string[], widthsPx: Record<string, number>, roomPx: number) => {
    const placed = layOutColumns({ shown, widthsPx }, roomPx);
    const columns = placed.map(({ column }) => column);
    expect(columns.includes('modified')).toBe(shown.includes('modified'));
    expect(roomPx - placed.reduce((sum, { widthPx }) => sum + widthPx, 0)).toBeGreaterThanOrEqual(120);
    expect(layOutColumns({ shown, widthsPx: {} }, roomPx).map(({ column }) => column)).toEqual(columns);
  };
  fc.assert(fc.property(fc.subarray(DETAILS), widths, fc.integer({ min: 200, max: 1500 }), holds));
});

test.each([
  ['a.PDF', 0o644, 'PDF document'],
  ['tool', 0o755, 'Program'],
  ['tool', 0o777, 'File'],
  ['Makefile', 0o755, 'Code'],
  ['a.something', 0o644, 'File'],
  ['a.constructor', 0o644, 'File'],
])('%s with mode %i is a %s', (name, mode, label) => {
  expect(typeLabelOf(name, 'file', mode)).toBe(label);
});

test('Ctrl+- zooms out on a French keyboard too', () => {
  const stroke = { key: '-', code: 'Digit6', ctrlKey: true, altKey: false, shiftKey: false, metaKey: false };
  expect(keysOf(stroke)).toBe('Ctrl+-');
});
