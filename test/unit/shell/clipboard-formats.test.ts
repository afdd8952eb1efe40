import '../../support/seed';
import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GNOME_FILES, readFileList, URI_LIST, writeFileList } from '../../../electron/shell/clipboard-formats';
import { isPlainName } from '../../../electron/volumes/location';

test("writes Nautilus' format with no final newline, and Dolphin's beside it", () => {
  expect(writeFileList({ operation: 'move', paths: ['/a b', '/é\nfile:/x#?%'] })).toEqual({
    [GNOME_FILES]: 'cut\nfile:///a%20b\nfile:///%C3%A9%0Afile%3A/x%23%3F%25',
    [URI_LIST]: 'file:///a%20b\r\nfile:///%C3%A9%0Afile%3A/x%23%3F%25\r\n',
    'application/x-kde-cutselection': '1',
  });
});

test('any name comes back whole, in either format', () => {
  const name = fc.string({
    unit: fc.oneof(fc.constantFrom(...'%2F#?\\\r\n\t .'), fc.string({ unit: 'binary', maxLength: 1 })),
  });
  const path = fc.array(name.filter(isPlainName), { minLength: 1, maxLength: 3 }).map((names) => `/${names.join('/')}`);
  fc.assert(
    fc.property(fc.constantFrom('copy', 'move'), fc.uniqueArray(path, { minLength: 1 }), (operation, paths) => {
      const { [GNOME_FILES]: gnome, ...dolphin } = writeFileList({ operation, paths });
      expect(readFileList({ [GNOME_FILES]: gnome })).toEqual({ operation, paths, problems: [] });
      expect(readFileList(dolphin)).toEqual({ operation, paths, problems: [] });
      expect(
        gnome
          .split('\n')
          .slice(1)
          .map((uri) => fileURLToPath(uri)),
      ).toEqual(paths);
    }),
  );
});

test.each([
  ['file:/a', '/a'],
  ['file://localhost/a/', '/a'],
  [`file://${hostname()}/a`, '/a'],
  ['file:///é 100% #1', '/é 100% #1'],
  ['# a comment\r\nfile:///a\r\n\0', '/a'],
])('reads %j', (text, path) => {
  expect(readFileList({ [URI_LIST]: text })).toEqual({ operation: 'copy', paths: [path], problems: [] });
});

test.each([
  ['file:///caf%E9', 'EILSEQ'],
  ['file:///a%2F..%2Fb', 'EINVAL'],
  ['file:///a%00', 'EINVAL'],
  ['file://elsewhere.invalid/a', 'ENOTSUP'],
  ['file://elsewhere.invalid', 'ENOTSUP'],
  ['trash:///a', 'ENOTSUP'],
])('reports %s, and keeps the rest', (uri, code) => {
  expect(readFileList({ [GNOME_FILES]: `cut\n${uri}\nfile:///b` })).toMatchObject({
    paths: ['/b'],
    problems: [{ code, path: uri }],
  });
});

test.each([{}, { [GNOME_FILES]: 'copy' }, { [GNOME_FILES]: 'burn\nfile:///a' }])('finds no files in %j', (contents) => {
  expect(readFileList(contents)).toBeUndefined();
});
