import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparing, lineOf, mergeInto, placeOf } from '../../../renderer/browser/file-view/scattered-order';

test('lines that arrive in batches end as if sorted at once, and each is found again', () => {
  const entry = fc.record({ path: fc.constantFrom('/a/2', '/a/10', '/A/2', '/b/é'), sizeBytes: fc.nat(2) });
  const order = fc.record({ column: fc.constantFrom('name', 'folder', 'size', 'time'), descending: fc.boolean() });
  fc.assert(
    fc.property(fc.array(fc.array(entry)), order, (batches, chosen) => {
      const [lines, compare] = [[], comparing(chosen)];
      for (const batch of batches) {
        const added = batch.map(({ path, sizeBytes }) =>
          lineOf({}, { location: { share: 's', path }, type: 'file', isFolder: false, sizeBytes, timeMs: NaN }),
        );
        mergeInto(lines, added, compare);
      }
      expect(new Set(lines).size).toBe(batches.flat().length);
      expect(lines.every((line, index) => index === 0 || compare(lines[index - 1], line) <= 0)).toBe(true);
      expect(lines.map((line) => placeOf(lines, line, compare))).toEqual([...lines.keys()]);
    }),
  );
});
