import { expect, test } from 'vitest';
import { changeBetween, isSameFile, isSameName, withoutCtime, type Version } from '../../../electron/base/identity';

const FILE: Version = {
  type: 'file',
  hostId: { device: 1, inode: 7n },
  sizeBytes: 3,
  btimeNs: 10n,
  mtimeNs: 20n,
  ctimeNs: 30n,
};
const ON_LINUX_HOST = { btimeNs: 30n };
const ON_WINDOWS = { hostId: undefined };

test.each<[string, Partial<Version>, Partial<Version>, boolean, string]>([
  ['nothing has happened', {}, {}, true, 'none'],
  ['it has grown', {}, { sizeBytes: 4 }, true, 'changed'],
  ['it was rewritten', {}, { mtimeNs: 21n }, true, 'changed'],
  ['its mtime was put back after an edit', {}, { ctimeNs: 31n }, true, 'touched'],
  ['a link has its name', {}, { type: 'symlink' }, false, 'changed'],
  ['it has another number', {}, { hostId: { device: 1, inode: 8n } }, false, 'changed'],
  ['its number is of another disk', {}, { hostId: { device: 2, inode: 7n } }, false, 'changed'],
  ['a later file has its number', {}, { btimeNs: 11n }, false, 'changed'],
  ['a file that was born this moment has its number', {}, { btimeNs: 30n }, false, 'changed'],
  ['it was born that moment, and a later file has its number', { btimeNs: 30n }, { btimeNs: 31n }, false, 'changed'],
  ['macOS has moved its birth back', {}, { btimeNs: 5n }, true, 'none'],
  ['a Linux host repeats the ctime as its birth', ON_LINUX_HOST, { btimeNs: 31n, ctimeNs: 31n }, true, 'touched'],
  ['Wine repeats the mtime as its birth', { btimeNs: 20n }, { btimeNs: 21n, mtimeNs: 21n }, true, 'changed'],
  ['one view gives no birth', { btimeNs: 0n }, { btimeNs: 30n }, true, 'none'],
  ['only the later view has a number', ON_WINDOWS, { hostId: FILE.hostId }, true, 'none'],
  ['only the earlier view has a number and a birth', {}, { ...ON_WINDOWS, btimeNs: undefined }, true, 'none'],
  ['on Windows, an older file has its name', ON_WINDOWS, { btimeNs: 5n }, false, 'changed'],
  ['the later view has no ctime', {}, { ctimeNs: undefined }, true, 'none'],
  ['a folder has new entries', { type: 'directory' }, { mtimeNs: 21n, ctimeNs: 31n, sizeBytes: 9 }, true, 'none'],
])('when %s', (_, before, now, isSame, change) => {
  const [earlier, later] = [
    { ...FILE, ...before },
    { ...FILE, ...before, ...now },
  ];
  expect([isSameFile(earlier, later), changeBetween(earlier, later)]).toEqual([isSame, change]);
});

test('without its ctime a version outlasts a rename, and still tells a later file', () => {
  expect(changeBetween(withoutCtime(FILE), { ...FILE, ctimeNs: 31n })).toBe('none');
  expect(changeBetween(withoutCtime({ ...FILE, ...ON_LINUX_HOST }), { ...FILE, ctimeNs: 31n, btimeNs: 31n })).toBe(
    'none',
  );
  expect(changeBetween(withoutCtime(FILE), { ...FILE, btimeNs: 11n })).toBe('changed');
});

test.each([
  ['a', 'a', true, true, true],
  ['notes', 'NoTeS', false, true, true],
  ['é', 'É', false, true, true],
  ['straße', 'STRASSE', false, false, true],
  ['é', 'e\u0301', false, false, true],
  ['a. ', 'a', false, false, true],
  ['/d./a', '/d/a', false, false, true],
  ['a.b', 'ab', false, false, false],
])('%j and %j are one name exactly: %s, ignoring case: %s, on some host: %s', (a, b, ...expected) => {
  expect((['exact', 'ignore-case', 'any-host'] as const).map((rule) => isSameName(a, b, rule))).toEqual(expected);
});
