import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberOfHostId, NumbersByName } from '../../../electron/fuse/inode-numbers';

const unused = () => false;
const at = (name: string) => ({ folder: 1, name });

test("the host's numbers stay apart across devices, also as doubles, whatever the root's device is called", () => {
  const inodes = [2n, 3n, 2n ** 52n, 2n ** 60n, 2n ** 60n + 1n];
  const numbers = [7, 8, 9].flatMap((device) => inodes.map((inode) => numberOfHostId({ device, inode }, 7)));
  expect(new Set(numbers).size).toBe(15);
  expect(numbers.every(Number.isSafeInteger)).toBe(true);
  expect(inodes.map((inode) => numberOfHostId({ device: 70, inode }, 70))).toEqual(numbers.slice(0, 5));
});

test('after any renames, files have their own numbers, and the next mount gives the same', () => {
  const name = fc.constantFrom('a', 'b', 'c', 'd');
  fc.assert(
    fc.property(fc.array(fc.tuple(name, name), { size: 'medium' }), (renames) => {
      const numbers = new NumbersByName();
      const files = new Map<string, number>();
      for (const [from, to] of renames) {
        const number = files.get(from) ?? numbers.numberAt(at(from), unused);
        if (from !== to) numbers.moved(number, at(from), at(to));
        files.delete(from);
        files.set(to, number);
      }
      expect(new Set(files.values()).size).toBe(files.size);
      const next = new NumbersByName(numbers.kept);
      for (const [file, number] of files) expect(next.numberAt(at(file), unused)).toBe(number);
    }),
  );
});

test('only the latest 10,000 renames are kept', () => {
  const numbers = new NumbersByName();
  for (let index = 1; index <= 10_005; index++) numbers.moved(index, at('new'), at(`${index}`));
  expect(numbers.kept).toHaveLength(10_000);
  expect(numbers.kept[0].name).toBe('6');
});
