import { expect, test } from 'vitest';
import { ownWords } from '../../../electron/shell/launch';
import { formatLocation } from '../../../electron/volumes/location';
import { readTypedLocation } from '../../../renderer/browser/path-bar/typed-location';
import { formatDuration, formatMode, formatShortTime, formatSize } from '../../../renderer/core/format';
import { keysOf } from '../../../renderer/core/keys';

test.each([
  ['other:', 'other:/'],
  ['/etc//x/', '/etc/x'],
  ['sub/../y', 'work:/a/y'],
  ['./c:d', 'work:/a/c:d'],
  ['../../..', 'work:/'],
  ['~', '/home/me'],
  ['~x', 'work:/a/~x'],
  ['file:///tmp/a%20b', '/tmp/a b'],
  ['file:///tmp/100%', '/tmp/100%'],
])('the path bar reads %s as %s', (text, meant) => {
  const location = readTypedLocation(text, { share: 'work', path: '/a' }, { share: null, path: '/home/me' });
  expect(formatLocation(location)).toBe(meant);
});

test.each([
  [{ key: 'N', code: 'KeyN', ctrlKey: true, shiftKey: true }, 'Ctrl+Shift+N'],
  [{ key: 'с', code: 'KeyC', ctrlKey: true }, 'Ctrl+C'],
  [{ key: 'z', code: 'KeyY', ctrlKey: true }, 'Ctrl+Z'],
  [{ key: '&', code: 'Digit1', ctrlKey: true }, 'Ctrl+1'],
  [{ key: '/', code: 'Digit7', shiftKey: true }, '/'],
  [{ key: 'ArrowLeft', code: 'ArrowLeft', altKey: true }, 'Alt+Left'],
])('%j is %s on any layout', (stroke, keys) => {
  expect(keysOf({ ctrlKey: false, altKey: false, shiftKey: false, metaKey: false, ...stroke })).toBe(keys);
});

test('figures round into the next unit', () => {
  const sizes = [1023, 1024, 1024 ** 2 - 1, 99.99 * 1024].map((bytes) => formatSize(bytes).replace(',', '.'));
  expect(sizes).toEqual(['1023 B', '1.0 KiB', '1.0 MiB', '100 KiB']);
  expect([59_000, 59_500, 3_599_000].map(formatDuration)).toEqual(['59 s', '1 min', '1 h 0 min']);
  expect([0o4755, 0o1776, 0o640].map(formatMode)).toEqual(['rwsr-xr-x', 'rwxrwxrwT', 'rw-r-----']);
  expect(formatShortTime(2 ** 62)).toBe('Unknown');
});

test("Gangway's words are told from Electron's", () => {
  const argv = ['electron', '--no-sandbox', '--inspect=0', '/app', '-o', 'ro', 'open', '--', '--disable-x'];
  expect(ownWords(argv, true)).toEqual(['-o', 'ro', 'open', '--', '--disable-x']);
  expect(ownWords(['gangway', 'open', 'file:///a%20b'], false)).toEqual(['open', '/a b']);
});
