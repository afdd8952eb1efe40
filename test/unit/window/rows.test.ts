import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fold, nameMatcher, stemLength } from '../../../renderer/browser/listing/names';
import { RowSet } from '../../../renderer/browser/listing/row-set';
import { ALL_COLUMNS, comparing, type Order, type Row } from '../../../renderer/browser/listing/rows';
import { createSelection } from '../../../renderer/browser/pane/selection';

const BY_NAME: Order = { column: 'name', descending: false };
const arranged = (order: Order, shows: (row: Row) => boolean = () => true) => ({
  compare: comparing(order, String),
  shows,
});

/** Sizes by name. */
async function pass(rowSet: RowSet, folder: Map<string, number>) {
  const sizes = Float64Array.from(folder.values());
  rowSet.beginPass();
  rowSet.take({
    names: [...folder.keys()].join('/'),
    modes: new Uint32Array(sizes.length).fill(0o100644),
    uids: new Uint32Array(sizes.length),
    sizesBytes: sizes,
    mtimesMs: sizes,
    digest: 0,
    problems: [],
  });
  const gone = rowSet.endPass();
  await rowSet.arrange();
  return gone;
}

const folderOf = (names: string[]) => new Map(names.map((name) => [name, 0]));
const namesIn = (rowSet: RowSet) => rowSet.shown.value.rows.map(({ name }) => name);

test('names sort as people expect', async () => {
  const names = [
    '1',
    '02',
    '2',
    '10',
    '99999999999999999998',
    '99999999999999999999',
    'a.txt',
    'a (2).txt',
    'a1',
    'Äb',
    'ac',
    'v1.9',
    'v1.10',
    'Z',
  ];
  const rowSet = new RowSet(arranged(BY_NAME));
  await pass(rowSet, folderOf([...names].reverse()));
  expect(namesIn(rowSet)).toEqual(names);
});

test('after any passes and orders, the rows are the folder, sorted, and each can be found', async () => {
  const entries = fc.array(fc.tuple(fc.stringMatching(/^[aAb01.]{1,3}$/), fc.nat(2)), { maxLength: 30 });
  const order = fc.record({ column: fc.constantFrom(...ALL_COLUMNS), descending: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(entries, order)), async (steps) => {
      const rowSet = new RowSet(arranged(BY_NAME));
      for (const [listed, wanted] of steps) {
        const [folder, arrangement] = [new Map(listed), arranged(wanted, ({ name }) => !name.startsWith('.'))];
        await Promise.all([rowSet.arrange(arrangement), pass(rowSet, folder)]);
        const { rows } = rowSet.shown.value;
        const visible = [...folder].filter(([name]) => !name.startsWith('.'));
        expect(rows.map(({ name, sizeBytes }) => [name, sizeBytes]).sort()).toEqual(visible.sort());
        expect(rows).toEqual([...rows].sort(arrangement.compare));
        expect(rows.map(({ name }) => rowSet.indexOf(name))).toEqual([...rows.keys()]);
      }
    }),
  );
});

test('a large folder loses no row when its order changes in the middle of sorting', async () => {
  const names = Array.from({ length: 60_000 }, (_, index) => `n${index}`);
  const rowSet = new RowSet(arranged(BY_NAME));
  const listing = pass(rowSet, folderOf(names.map((_, index) => names[(index * 7919) % names.length])));
  await Promise.resolve();
  await Promise.all([listing, rowSet.arrange(arranged({ column: 'name', descending: true }))]);
  expect(namesIn(rowSet).join()).toBe(names.reverse().join());
});

test('a pass that finds nothing new leaves the rows untouched', async () => {
  const rowSet = new RowSet(arranged(BY_NAME));
  await pass(rowSet, folderOf(['a', 'b']));
  const before = rowSet.shown.value;
  await pass(rowSet, folderOf(['b', 'a']));
  expect(rowSet.shown.value).toBe(before);
});

test('only what is shown counts as selected, and the cursor passes to a neighbour', async () => {
  const rowSet = new RowSet(arranged(BY_NAME));
  const selection = createSelection(() => rowSet);
  await pass(rowSet, folderOf(['a', 'b', 'c', 'd']));
  selection.set(['a', 'b', 'c'], 'c');
  await rowSet.arrange(arranged(BY_NAME, ({ name }) => name !== 'a'));
  expect([selection.rows.map(({ name }) => name), selection.cursorIndex]).toEqual([['b', 'c'], 1]);
  selection.forget(await pass(rowSet, folderOf(['a', 'b', 'd'])));
  expect([selection.rows.map(({ name }) => name), selection.cursor]).toEqual([['b'], 'd']);
});

test.each([
  ['É', 'cafe\u0301', true],
  ['が', 'か\u3099', true],
  ['*.TXT', 'a.txt', true],
  ['*.txt', 'a.txt.bak', false],
  ['a*b*c', 'a-b-c', true],
  ['ab*ba', 'aba', false],
  ['(', 'a (2)', true],
])('the filter %s on %s gives %s', (text, name, matches) => {
  expect(nameMatcher(text)(fold(name))).toBe(matches);
});

test('renaming offers all but the extension', () => {
  const stems = ['a.b.txt', 'a.tar.gz', '.bashrc', 'README'].map((name) => name.slice(0, stemLength(name)));
  expect(stems).toEqual(['a.b', 'a', '.bashrc', 'README']);
});
